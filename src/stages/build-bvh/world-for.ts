// Pictures of one scene share a world unless their cameras need different spaces.
import type { Job } from '../../domain/work.js';
import { Heap } from '../../runtime/heap.js';
import type { KernelSpace } from '../../runtime/packing.js';
import { packWorld, type World } from './build-bvh.js';
import { placeView } from './space/place-view.js';

const keyOf = ({ toKernel, subjectRadius }: KernelSpace): string => JSON.stringify([toKernel, subjectRadius]);

export const isSameSpace = (a: KernelSpace, b: KernelSpace): boolean => keyOf(a) === keyOf(b);

function rebuilt({ loaded, bounds, packing: { warn } }: World, space: KernelSpace, heap: Heap): World {
  return packWorld(loaded, bounds, { ...space, heap, warn });
}

/** `world`, or the same scene in another space and in the same memory, where it stays for as long as `world` does. */
export function worldInSpace(world: World, space: KernelSpace): World {
  const { packing } = world;
  if (isSameSpace(packing, space)) return world;
  return packing.once(`world in ${keyOf(space)}`, () => rebuilt(world, space, packing.heap));
}

const latest = new WeakMap<World, World>();

/** The world to trace a job in. Any but `world` has a memory of its own, and only the latest is kept. */
export function worldFor(world: World, { camera, film }: Job): World {
  const { space } = placeView(world.bounds, camera, film);
  const known = [world, latest.get(world)].find((each) => each && isSameSpace(each.packing, space));
  const found = known ?? rebuilt(world, space, new Heap());
  latest.set(world, found);
  return found;
}
