// Blue-noise error (Ahmed and Wonka 2020), for a count of samples that is not known in advance. The pixels of a block
// share one shuffle and one random digital shift. Each adds a fixed shift for its rank, which puts its points into the
// gaps between those of its neighbours. A stream's key holds the rank in its low bits.
import { hash } from '../math/random';
import { shuffledIndex } from './sobol';

export const enum BlockSize {
  /** A block is two to this power pixels wide and high. */
  SideBits = 3,
}

const RANK_BITS: u32 = 2 * BlockSize.SideBits;
const RANK_MASK: u32 = (1 << RANK_BITS) - 1;

export function blockAt(x: u32, y: u32): u32 {
  return ((y >>> BlockSize.SideBits) << 16) + (x >>> BlockSize.SideBits);
}

/** The rank is the pixel's place in Morton order, under a nested scramble and with either axis first. */
export function keyInBlock(block: u32, x: u32, y: u32): u32 {
  const first = block & 1 ? x : y;
  const second = block & 1 ? y : x;
  let place: u32 = 0;
  for (let bit: u32 = 0; bit < (BlockSize.SideBits as u32); bit++)
    place |= ((first & (1 << bit)) << bit) | ((second & (1 << bit)) << (bit + 1));
  return (block & ~RANK_MASK) | (shuffledIndex(place, hash(block)) & RANK_MASK);
}

export function rankOf(key: u32): u32 {
  return key & RANK_MASK;
}

/** What the keys of a block's pixels have in common, spread over a whole word. */
export function blockOf(key: u32): u32 {
  return (key >>> RANK_BITS) * 0x2c1b3c6d;
}
