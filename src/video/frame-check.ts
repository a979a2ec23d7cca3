// Saved frames are checked before any world is built, but some corrections can be found only by tracing rays.
import type { LoadedScene } from '../domain/assets.js';
import { correctionsOf, UNCHECKED } from '../pipeline/checkpoint/corrections.js';
import type { Fingerprint } from '../pipeline/checkpoint/fingerprint.js';
import { type Mismatch, mismatchOf } from '../pipeline/checkpoint/mismatch.js';
import { provisionalJob } from '../pipeline/job.js';
import { Heap } from '../runtime/heap.js';
import { buildBvh } from '../stages/build-bvh/build-bvh.js';

export type FrameCheck = (stored: Fingerprint, wanted: Fingerprint, loaded: LoadedScene) => Mismatch | undefined;

/** As `mismatchOf`. For the first frame that is older than such a correction it builds a world, which stands for all. */
export function frameCheck(other: string): FrameCheck {
  let traced: Fingerprint | undefined;
  function verdictsOf(loaded: LoadedScene): Fingerprint {
    // The memory that holds the scene's textures is kept for the world that renders it.
    const world = buildBvh(loaded, undefined, new Heap());
    return correctionsOf(loaded, provisionalJob(world), world);
  }
  return (stored, wanted, loaded) => {
    const settled = { ...wanted };
    for (const key of Object.keys(wanted).filter((each) => wanted[each] === UNCHECKED && !(each in stored))) {
      traced ??= verdictsOf(loaded);
      settled[key] = traced[key];
    }
    return mismatchOf(stored, settled, other);
  };
}
