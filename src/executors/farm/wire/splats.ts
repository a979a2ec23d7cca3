// Splats travel as the kernel's sparse records, split into planes, one for each of their bytes. Exponents and the high
// bytes of pixel numbers then deflate well, while mantissas are noise and go as they are.
import { constants, deflateRawSync, inflateRawSync } from 'node:zlib';
import { InputError } from '../../../domain/errors.js';
import { Layout } from '../../../runtime/layout.generated.js';

const PLANES = Layout.Splat.size;
/** A plane is deflated only if its first bytes shrink to this share: trying it on noise costs more than tracing. */
const TRIAL_BYTES = 2048;
const MAX_RATIO = 0.8;

const deflate = (bytes: Uint8Array): Uint8Array => deflateRawSync(bytes, { level: 1, strategy: constants.Z_RLE });

function smaller(plane: Uint8Array): Uint8Array {
  const trial = plane.subarray(0, TRIAL_BYTES);
  if (deflate(trial).length > MAX_RATIO * trial.length) return plane;
  const deflated = deflate(plane);
  return deflated.length < plane.length ? deflated : plane;
}

/** A plane with fewer bytes than there are records is a deflated one. */
export function compressSplats(records: Uint8Array): Uint8Array[] {
  const count = records.length / PLANES;
  if (count === 0) return [];
  return Array.from({ length: PLANES }, (_, byte) => {
    const plane = new Uint8Array(count);
    for (let index = 0; index < count; index++) plane[index] = records[index * PLANES + byte];
    return smaller(plane);
  });
}

export function decompressSplats(stored: readonly Uint8Array[], count: number): Uint8Array {
  if (count === 0) return new Uint8Array(0);
  const planes = stored.map((plane) =>
    plane.length < count ? inflateRawSync(plane, { maxOutputLength: count }) : plane,
  );
  if (planes.length !== PLANES || planes.some(({ length }) => length !== count)) {
    throw new InputError({ message: `expected ${count} splats in ${PLANES} planes` });
  }
  // Four planes at a time make one little-endian word of each record, which is several times faster than by bytes.
  const stride = PLANES / Uint32Array.BYTES_PER_ELEMENT;
  const words = new Uint32Array(count * stride);
  for (let word = 0; word < stride; word++) {
    const [a, b, c, d] = planes.slice(4 * word);
    for (let index = 0; index < count; index++) {
      words[index * stride + word] = a[index] | (b[index] << 8) | (c[index] << 16) | (d[index] << 24);
    }
  }
  return new Uint8Array(words.buffer);
}
