import { hash, hashPair } from '../math/random';
import { unitFloats } from './words';

export function independentPoint(key: u32, index: u32): v128 {
  const word = hashPair(key, index);
  const words = i32x4(hash(word + key), hash(word ^ 0x68e31da4), hash(word + 0x1b56c4e9), hash(word - index));
  return unitFloats(words);
}
