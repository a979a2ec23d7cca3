// Runs samples again on the calling thread, with the kernel's logging on.
import { channelsOf } from '../domain/channels.js';
import type { Vec3 } from '../domain/matrix.js';
import type { Job } from '../domain/work.js';
import { type ChoiceOptions, chooseIntegrator } from '../pipeline/auto/choose.js';
import { jobOf } from '../pipeline/job.js';
import { picturesOf } from '../pipeline/pictures.js';
import { buildBvh, type World } from '../stages/build-bvh/build-bvh.js';
import { packView } from '../stages/build-bvh/pack-view.js';
import { decodeScene } from '../stages/decode-scene/decode-scene.js';
import type { SceneOptions, SceneSource } from '../stages/decode-scene/options.js';
import type { TraceContext } from '../stages/trace.js';

export const toVec3 = ([x, y, z]: Iterable<number>): Vec3 => [x, y, z];

/** The scene's first picture. */
export async function firstJob(
  source: SceneSource,
  options: SceneOptions & ChoiceOptions,
): Promise<{ world: World; job: Job }> {
  const world = buildBvh(await decodeScene(source, options), options.onWarning);
  return { world, job: jobOf(world, await chooseIntegrator(world, picturesOf(world.loaded)[0].scene, options)) };
}

export function loggingContext(world: World, job: Job): TraceContext {
  const stopFlag = world.packing.heap.allocate(4);
  return {
    view: packView(world, job),
    channels: channelsOf({ ...job, features: false }),
    shared: 0,
    sharedBytes: 0,
    stopFlag,
    logging: true,
  };
}

/** A shape's name, or its place in the scene's list; undefined for −1. */
export function shapeName({ packing }: World, index: number): string | undefined {
  const { shapes, ground } = packing.loaded.scene;
  if (ground && index === shapes.length) return 'ground';
  const shape = shapes[index];
  return shape && (shape.name ?? `shapes[${index}]`);
}
