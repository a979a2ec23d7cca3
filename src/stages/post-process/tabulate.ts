const float = new Float32Array(1);
const floatBits = new Int32Array(float.buffer);

/** A float's bits without these lowest ones count 128 equal steps in every octave. */
const FRACTION_BITS = 16;
const [LOWEST, HIGHEST] = [2 ** -40, 2 ** 24];

function stepOf(value: number): number {
  float[0] = value;
  return floatBits[0] >> FRACTION_BITS;
}

function valueAt(step: number): number {
  floatBits[0] = step << FRACTION_BITS;
  return float[0];
}

const FIRST_STEP = stepOf(LOWEST);

/**
 * A smooth curve as a function of whole arrays, by interpolation in a table: about ten times as fast as `Math.pow`,
 * and within a few millionths of it. Negative values and NaN count as 0, and those above 2²⁴ as 2²⁴.
 */
export function tabulate(curve: (value: number) => number): (values: Float32Array) => Float32Array {
  let built: Float32Array | undefined;
  return (values) => {
    built ??= new Float32Array(stepOf(HIGHEST) - FIRST_STEP + 1).map((_, i) => curve(valueAt(FIRST_STEP + i)));
    const [table, black] = [built, curve(0)];
    const bits = new Int32Array(values.buffer, values.byteOffset, values.length);
    const result = new Float32Array(values.length);
    for (let i = 0; i < values.length; i++) {
      if (values[i] >= LOWEST && values[i] < HIGHEST) {
        const step = (bits[i] >> FRACTION_BITS) - FIRST_STEP;
        const share = (bits[i] & ((1 << FRACTION_BITS) - 1)) / (1 << FRACTION_BITS);
        result[i] = table[step] + share * (table[step + 1] - table[step]);
      } else {
        result[i] = values[i] >= HIGHEST ? table[table.length - 1] : black;
      }
    }
    return result;
  };
}
