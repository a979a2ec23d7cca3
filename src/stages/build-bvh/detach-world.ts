// Moves a world to another thread. The kernel's memory is shared, so only the host's bookkeeping is copied.
import type { LoadedScene } from '../../domain/assets.js';
import type { Warn } from '../../domain/errors.js';
import { Heap } from '../../runtime/heap.js';
import { createPacking, type KernelSpace, type Packing } from '../../runtime/packing.js';
import type { World } from './build-bvh.js';
import { SceneBounds } from './geometry/bounds.js';
import { withLampsAsShapes } from './lamps.js';

/** Plain data. It holds nothing of the loaded scene, and does not rely on the identity of any object. */
export interface DetachedWorld extends Omit<World, 'loaded' | 'packing' | 'bounds'> {
  readonly memory: WebAssembly.Memory;
  readonly space: KernelSpace;
  readonly packed: Packing['packed'];
  readonly bounds: Pick<SceneBounds, 'known' | 'latest'>;
}

/** This thread must not use the world afterwards. */
export function detachWorld({ loaded: _, packing, bounds: { known, latest }, ...rest }: World): DetachedWorld {
  const { heap, toKernel, unit, subjectRadius } = packing;
  const packed = new Map(
    [...packing.packed].filter(([key, value]) => typeof key === 'string' && typeof value === 'number'),
  );
  return { ...rest, memory: heap.memory, space: { toKernel, unit, subjectRadius }, packed, bounds: { known, latest } };
}

/** `loaded` is this thread's copy of the scene that the world was built from. */
export function attachWorld(detached: DetachedWorld, loaded: LoadedScene, warn: Warn): World {
  const { memory, space, packed, bounds: measured, ...rest } = detached;
  const bounds = new SceneBounds(withLampsAsShapes(loaded), measured.known);
  bounds.latest = measured.latest;
  const packing = createPacking({ ...space, heap: new Heap({ memory }), loaded: bounds.loaded, warn }, { packed });
  return { ...rest, loaded, packing, bounds };
}
