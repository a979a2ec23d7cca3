// The pictures of one scene share a world, unless their cameras need different spaces or stand in different media.
import { isDeepStrictEqual } from 'node:util';
import type { Job } from '../../domain/work.js';
import { Heap } from '../../runtime/heap.js';
import { createPacking, type KernelSpace, type Packing } from '../../runtime/packing.js';
import { packWorld, type World } from './build-bvh.js';
import { placeView } from './space/place-view.js';

const keyOf = ({ toKernel, subjectRadius }: KernelSpace): string => JSON.stringify([toKernel, subjectRadius]);

export const isSameSpace = (a: KernelSpace, b: KernelSpace): boolean => keyOf(a) === keyOf(b);

/** Lights that name no medium stand in the camera's. */
function suits({ packing, bounds }: World, { camera, film }: Job): boolean {
  const isSameMedium = isDeepStrictEqual(packing.loaded.scene.camera?.medium, camera.medium);
  return isSameMedium && isSameSpace(packing, placeView(bounds, camera, film).space);
}

function fieldsFor(
  { packing: { loaded, warn }, bounds }: World,
  { camera, film }: Job,
  heap: Heap,
): Omit<Packing, 'once' | 'cache'> {
  const { space } = placeView(bounds, camera, film);
  return { ...space, heap, warn, loaded: { ...loaded, scene: { ...loaded.scene, camera } } };
}

/** `world` if it suits the job, or else one that does, in the same memory. That one lasts until `world` is updated. */
export function worldBeside(world: World, job: Job): World {
  if (suits(world, job)) return world;
  const fields = fieldsFor(world, job, world.packing.heap);
  const suffix = ` in ${keyOf(fields)} ${JSON.stringify(job.camera.medium)}`;
  return packWorld(world, createPacking(fields, world.packing.cache, suffix));
}

const latest = new WeakMap<World, World>();

/** The world to trace a job in. Any but `world` has a memory of its own, and only the latest is kept. */
export function worldFor(world: World, job: Job): World {
  const known = [world, latest.get(world)].find((each) => each && suits(each, job));
  const found = known ?? packWorld(world, createPacking(fieldsFor(world, job, new Heap())));
  latest.set(world, found);
  return found;
}
