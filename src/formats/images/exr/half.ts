// IEEE 754 binary16: a sign, 5 bits of exponent and 10 of fraction.

const SIGN = 0x8000;
const INFINITY = 0x7c00;
const QUIET_NAN = 0x7e00;
const SMALLEST_NORMAL = 2 ** -14;
/** The difference between the exponent biases of 32 and 16 bits, in a float's exponent field. */
const REBIAS = (127 - 15) << 23;

export const LARGEST_HALF = 65_504;

let values: Float32Array | undefined;

/** The value of each of the 65,536 bit patterns. */
export function halfValues(): Float32Array {
  if (values) return values;
  values = new Float32Array(2 * SIGN).fill(Number.NaN);
  for (let bits = 0; bits <= INFINITY; bits++) {
    const exponent = bits >> 10;
    const steps = exponent ? (1024 + (bits & 1023)) * (1 << (exponent - 1)) : bits;
    values[bits] = bits === INFINITY ? Infinity : steps * 2 ** -24;
    values[SIGN | bits] = -values[bits];
  }
  return values;
}

const float = new Float32Array(1);
const floatBits = new Int32Array(float.buffer);

/** The bits of the nearest half; a tie goes to the even one. */
export function toHalf(value: number): number {
  float[0] = value;
  const sign = (floatBits[0] >>> 16) & SIGN;
  const magnitude = Math.abs(float[0]);
  if (!(magnitude < 2 ** 16)) return Number.isNaN(value) ? QUIET_NAN : sign | INFINITY;
  if (magnitude < SMALLEST_NORMAL) {
    // Floats just above one half are 2^-24 apart, as subnormal halves are, so the addition does the rounding.
    float[0] = magnitude + 0.5;
    return sign | (floatBits[0] & 0x7ff);
  }
  const bits = (floatBits[0] & 0x7fffffff) - REBIAS;
  return sign | ((bits + 0xfff + ((bits >> 13) & 1)) >> 13);
}
