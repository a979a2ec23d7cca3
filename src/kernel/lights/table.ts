import { Slice } from '../memory/arrays';
import { Light } from './contract';

/** Lights with fixed chances. */
@unmanaged
export class LightTable {
  count: i32;
  lights: Slice<Light | null>;
  /** `count` + 1 running sums of the chances, from 0 to 1. In 32 bits the chances of small lights would round away. */
  sums: Slice<f64>;

  /** The entry whose share of [0, 1) holds `u`. */
  find(u: f64): i32 {
    let low = 0;
    for (let size = this.count; size > 1; ) {
      const half = size >> 1;
      low = select<i32>(low + half, low, this.sums.get(low + half) <= u);
      size -= half;
    }
    return low;
  }

  /** Where `u` lies within that share: a uniform number again. */
  remainder(index: i32, u: f64): f64 {
    const start = this.sums.get(index);
    return (u - start) / (this.sums.get(index + 1) - start);
  }
}
