/** Mixes the bits of a word (the "lowbias32" constants of Wellons 2018). */
export function hash(word: u32): u32 {
  let x = (word ^ (word >>> 16)) * 0x7feb352d;
  x = (x ^ (x >>> 15)) * 0x846ca68b;
  return x ^ (x >>> 16);
}

export function hashPair(a: u32, b: u32): u32 {
  return hash(hash(a + 0x9e3779b9) + b);
}

/** The top 24 bits as a number in [0, 1). */
export function unitFloat(bits: u32): f32 {
  return ((bits >>> 8) as i32 as f32) * 5.9604645e-8;
}

/** Independent numbers for a loop of unknown length, such as tracking through a medium (PCG, O'Neill 2014). */
@unmanaged
export class Random {
  state: u64;

  seed(a: u32, b: u32): void {
    this.state = ((hashPair(a, b) as u64) << 32) | (hashPair(b, a) as u64);
  }

  nextBits(): u32 {
    const old = this.state;
    this.state = old * (((0x5851f42d as u64) << 32) | 0x4c957f2d) + 0x3c6ef35f;
    return rotr<u32>((((old >>> 18) ^ old) >>> 27) as u32, (old >>> 59) as u32);
  }

  /** In [0, 1). */
  next(): f32 {
    return unitFloat(this.nextBits());
  }
}
