import { hash, hashPair } from '../math/random';
import { ALMOST_ONE } from '../math/scalar';
import { broadcast, minLanes, over, plus } from '../math/vector';
import { independentPoint } from './independent';

/** Where a shuffle of 0 … count − 1 puts `index`: a bijection of the next power of two, repeated until it is in range. */
function shuffled(index: u32, count: u32, key: u32): f32 {
  const bits = 32 - clz<u32>((count - 1) | 1);
  const mask = ((1 as u32) << bits) - 1;
  let place = index;
  do {
    let word = key;
    for (let round = 0; round < 3; round++) {
      word = hash(word + 1);
      place = (place * ((word >>> 16) | 1) + word) & mask;
      place ^= place >>> ((bits + 1) >>> 1);
    }
  } while (place >= count);
  return ((place + (key >>> 8)) % count) as f32;
}

/** Each run of strata² samples has one in each cell of a grid in (x, y), and one in each slice of z and of w. */
export function stratifiedPoint(key: u32, index: u32, strata: u32): v128 {
  const count = strata * strata;
  const run = hashPair(key, index / count);
  const within = index % count;
  const side = strata as f32;
  const cell = shuffled(within, count, run);
  const row = floor<f32>(cell / side);
  const corner = f32x4(
    cell - row * side,
    row,
    shuffled(within, count, hash(run + 1)),
    shuffled(within, count, hash(run + 2)),
  );
  const point = over(plus(corner, independentPoint(key, index)), f32x4(side, side, count as f32, count as f32));
  return minLanes(point, broadcast(ALMOST_ONE));
}
