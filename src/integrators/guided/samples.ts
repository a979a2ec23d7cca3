/** The pool of the kernel's `TrainingSample` records: a bounded sample of all that the training paths have found. */
import { Layout } from '../../runtime/layout.generated.js';
import { indicesOf } from '../../runtime/record.js';

export const SAMPLE = indicesOf(Layout.TrainingSample, Float32Array);

/** Older samples were made with a worse guide, and are noisier. */
export const DECAY = 0.7;
const GOLDEN_RATIO = 0.6180339887498949;

export interface Pool {
  readonly records: Float32Array;
  /** Which of the records are kept. */
  readonly kept: Int32Array;
  /** The lowest weight among them. */
  readonly threshold: number;
}

/** The weight below which samples must be thinned out, for about `capacity` to be left. */
function thresholdFor(records: Float32Array, capacity: number): number {
  if (records.length <= capacity * SAMPLE.stride) return 0;
  let threshold = Infinity;
  for (let step = 0; step < 4; step++) {
    let [light, heavy] = [0, 0];
    for (let at = SAMPLE.weight; at < records.length; at += SAMPLE.stride) {
      if (records[at] > threshold) heavy++;
      else light += records[at];
    }
    threshold = light / Math.max(1, capacity - heavy);
  }
  return threshold;
}

/** Old and new samples together. A faint one survives by Russian roulette and is then raised, so that no weight is lost. */
export function pooled(earlier: Uint8Array, found: readonly Uint8Array[], capacity: number): Pool {
  const { buffer, byteOffset, length } = Buffer.concat([earlier, ...found]);
  const records = new Float32Array(buffer, byteOffset, length / Float32Array.BYTES_PER_ELEMENT);
  const { weight, stride } = SAMPLE;
  for (let at = weight; at < earlier.length / records.BYTES_PER_ELEMENT; at += stride) records[at] *= DECAY;
  const threshold = thresholdFor(records, capacity);
  const kept = new Int32Array(records.length / stride);
  let count = 0;
  for (let index = 0, u = 0; index < kept.length; index++) {
    const at = index * stride + weight;
    u += u + GOLDEN_RATIO < 1 ? GOLDEN_RATIO : GOLDEN_RATIO - 1;
    if (records[at] <= threshold * u) continue;
    records[at] = Math.max(records[at], threshold);
    kept[count++] = index;
  }
  return { records, kept: kept.subarray(0, count), threshold };
}

/** The records at `indices`, in that order. */
export function gathered(records: Float32Array, indices: Int32Array): Uint8Array {
  const { stride } = SAMPLE;
  const to = new Float32Array(indices.length * stride);
  for (let place = 0; place < indices.length; place++) {
    const start = indices[place] * stride;
    for (let word = 0; word < stride; word++) to[place * stride + word] = records[start + word];
  }
  return new Uint8Array(to.buffer);
}
