// Moves a world to another thread. The kernel's memory is shared, so only the host's bookkeeping is copied.
import type { LoadedScene } from '../../domain/assets.js';
import type { Warn } from '../../domain/errors.js';
import { Heap, type Span } from '../../runtime/heap.js';
import { PackCache, type PackEntry } from '../../runtime/pack-cache.js';
import { createPacking, type KernelSpace } from '../../runtime/packing.js';
import type { World } from './build-bvh.js';
import { SceneBounds } from './geometry/bounds.js';
import { withLampsAsShapes } from './lamps.js';

/** Plain data. It holds nothing of the loaded scene, and does not rely on the identity of any object. */
export interface DetachedWorld extends Omit<World, 'loaded' | 'packing' | 'bounds'> {
  readonly memory: WebAssembly.Memory;
  readonly space: KernelSpace;
  readonly spare: Span[];
  readonly entries: Map<string, PackEntry>;
  readonly bounds: Pick<SceneBounds, 'known' | 'latest'>;
}

/** This thread must not use the world afterwards. */
export function detachWorld({ loaded: _, packing, bounds: { known, latest }, ...rest }: World): DetachedWorld {
  const { heap, cache, toKernel, unit, subjectRadius } = packing;
  const entries = cache.plainEntries();
  const space = { toKernel, unit, subjectRadius };
  return { ...rest, memory: heap.memory, spare: heap.spare, space, entries, bounds: { known, latest } };
}

/** `loaded` is this thread's copy of the scene that the world was built from. */
export function attachWorld(detached: DetachedWorld, loaded: LoadedScene, warn: Warn): World {
  const { memory, spare, space, entries, bounds: measured, ...rest } = detached;
  const bounds = new SceneBounds(withLampsAsShapes(loaded), measured.known, measured.latest);
  const heap = new Heap({ memory, spare });
  const packing = createPacking({ ...space, heap, warn, loaded: bounds.loaded }, new PackCache(heap, entries));
  return { ...rest, loaded, packing, bounds };
}
