// Which of the kernel's features (scripts/features.js) a memory has ever held. The list lies in that memory, so that it
// is the same for every thread, and it only grows, so that no edit of a world can leave it short.
import type { RecordLayout, RecordValues } from './record.js';

/** A byte for each feature. It is in the kernel's constant pages, above all that an instantiation writes. */
const FEATURES_ADDRESS = 3 * 2 ** 18;

/** Call it for each record that is written. `data` is the whole memory. */
export function noteFeatures<L extends RecordLayout>(data: DataView, layout: L, values: RecordValues<L>): void {
  const { feature, fieldFeatures } = layout;
  if (feature !== undefined) data.setUint8(FEATURES_ADDRESS + feature, 1);
  for (const name in fieldFeatures) if (values[name]) data.setUint8(FEATURES_ADDRESS + fieldFeatures[name], 1);
}

/** For each of the first `count` features, 1 if it is in use and otherwise 0. */
export function featuresIn(memory: WebAssembly.Memory, count: number): Uint8Array {
  return new Uint8Array(memory.buffer, FEATURES_ADDRESS, count);
}
