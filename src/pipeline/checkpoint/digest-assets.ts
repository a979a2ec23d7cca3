import { createHash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import type { LoadedScene } from '../../domain/assets.js';
import type { ArrayDigests } from './fingerprint.js';

/** About 10 ms of hashing. */
const SLICE_BYTES = 1 << 22;

/** Hashes a scene's meshes, images and grids ahead of `fingerprintOf`, in slices, so that the thread stays responsive. */
export async function digestAssets(
  { meshes, bitmaps, grids }: LoadedScene,
  known: ArrayDigests,
  signal?: AbortSignal,
): Promise<void> {
  const fields = [...meshes.values(), ...bitmaps.values(), ...grids.values()].flatMap((asset) => Object.values(asset));
  let sincePause = 0;
  for (const array of fields) {
    if (!ArrayBuffer.isView(array) || known.has(array)) continue;
    const hash = createHash('sha256');
    for (let at = 0; at < array.byteLength; at += SLICE_BYTES) {
      const length = Math.min(SLICE_BYTES, array.byteLength - at);
      hash.update(new Uint8Array(array.buffer, array.byteOffset + at, length));
      sincePause += length;
      if (sincePause < SLICE_BYTES) continue;
      sincePause = 0;
      await setImmediate();
      signal?.throwIfAborted();
    }
    known.set(array, hash.digest('hex'));
  }
}
