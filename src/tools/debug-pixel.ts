import { InputError } from '../domain/errors.js';
import { invert, transformPoint, type Vec3 } from '../domain/matrix.js';
import { EMPTY_STATE, type Job } from '../domain/work.js';
import { scheduleOf } from '../integrators/table.js';
import { Arrival, Channel, Layout, TaskKind } from '../runtime/layout.generated.js';
import { readRecord } from '../runtime/record.js';
import type { World } from '../stages/build-bvh/build-bvh.js';
import type { SceneOptions, SceneSource } from '../stages/decode-scene/options.js';
import { reconstruct } from '../stages/reconstruct.js';
import { Tracer } from '../stages/trace.js';
import { firstJob, loggingContext, shapeName, toVec3 } from './replay.js';

const DEFAULT_PATHS = 4;

/** Where one segment of a path ended. */
export interface PathVertex {
  /** It hit a surface, scattered in a medium, left the scene, or was ended by a medium on the way. */
  readonly event: 'surface' | 'medium' | 'escaped' | 'absorbed';
  /** In the scene's space; only on a surface or in a medium. */
  readonly position?: Vec3;
  /** The shape's name, or its place in the scene's list. */
  readonly shape?: string;
  /** In which the path arrived. */
  readonly direction: Vec3;
  /** The path's weight on arrival. */
  readonly throughput: Vec3;
}

/** One sample of a pixel. */
export interface PixelPath {
  /** What the sample found, in linear RGB. */
  readonly radiance: Vec3;
  /** From the camera outwards, without the camera itself. */
  readonly vertices: readonly PathVertex[];
}

const EVENTS = {
  [Arrival.AtSurface]: 'surface',
  [Arrival.InMedium]: 'medium',
  [Arrival.Escaped]: 'escaped',
  [Arrival.Absorbed]: 'absorbed',
} as const;

function verticesIn(log: Uint8Array, world: World): PathVertex[] {
  const data = new DataView(log.buffer, log.byteOffset, log.length);
  const toScene = invert(world.packing.toKernel);
  return Array.from({ length: log.length / Layout.LoggedVertex.size }, (_, index) => {
    const vertex = readRecord(data, Layout.LoggedVertex, index * Layout.LoggedVertex.size);
    const event = EVENTS[vertex.arrival as keyof typeof EVENTS];
    return {
      event,
      position:
        event === 'surface' || event === 'medium' ? transformPoint(toScene, toVec3(vertex.position)) : undefined,
      shape: shapeName(world, vertex.shapeIndex),
      direction: toVec3(vertex.direction),
      throughput: toVec3(vertex.throughput),
    };
  });
}

/**
 * Replays the first samples of one pixel (`spp` of them, or 4), exactly as a render takes them. An integrator whose
 * paths belong to no one pixel is replaced by the path tracer, with a warning.
 */
export async function debugPixel(
  source: SceneSource,
  [x, y]: readonly [number, number],
  options: SceneOptions = {},
): Promise<PixelPath[]> {
  const { world, job: whole } = await firstJob(source, options);
  const { width, height } = whole.film;
  if (![x, y].every(Number.isInteger) || x < 0 || y < 0 || x >= width || y >= height) {
    throw new InputError({ field: 'debug pixel', message: `${x},${y} is not a pixel of ${width}x${height}` });
  }
  if (scheduleOf(whole).batch) {
    options.onWarning?.({
      message: `${whole.integrator.type} cannot replay one pixel; these are the path tracer's paths`,
    });
    return debugPixel(source, [x, y], {
      ...options,
      integrator: 'path',
      set: { ...options.set, 'integrator.type': 'path' },
    });
  }
  const job: Job = { ...whole, film: { ...whole.film, crop: [x, y, 1, 1], adaptive: undefined } };
  const tracer = new Tracer(world.packing.heap);
  const context = loggingContext(world, job);
  return Array.from({ length: options.spp ?? DEFAULT_PATHS }, (_, firstPass) => {
    const tile = { x, y, width: 1, height: 1, index: 0 };
    const { sums } = tracer.trace({ index: 0, task: TaskKind.Tile, firstPass, passCount: 1, tile }, context);
    const { color } = reconstruct(job, { ...EMPTY_STATE, passes: 1, tiles: [sums] }, []);
    return { radiance: toVec3(color), vertices: verticesIn(tracer.take(Channel.Log), world) };
  });
}
