import type { Job } from '../../domain/work.js';
import type { World } from './build-bvh.js';
import { packView } from './pack-view.js';

/** Faces that one path in 4,000 meets are found 98 times in 100. */
const PATHS = 2 ** 14;

/**
 * Whether the picture depends on which of two faces back to back shows. The answer is the same each time, and its cost
 * does not grow with the film or with the number of faces.
 */
export function showsBackToBackFaces(world: World, job: Job): boolean {
  return Boolean(world.packing.heap.kernel.findUnlikeFaces(packView(world, job), PATHS));
}
