import { invert, transformPoint, type Vec3 } from '../domain/matrix.js';
import { tilesOf } from '../domain/tiles.js';
import { Arrival, Layout, TaskKind } from '../runtime/layout.generated.js';
import { readRecord } from '../runtime/record.js';
import type { World } from '../stages/build-bvh/build-bvh.js';
import type { SceneOptions, SceneSource } from '../stages/decode-scene/options.js';
import { Tracer } from '../stages/trace.js';
import { firstJob, loggingContext, shapeName, toVec3 } from './replay.js';

/** A point of a path. Surfaces that the path goes straight through are not among them. */
export interface SampledVertex {
  /** The first is the `sensor` and the last the `emitter`; light scatters at those between. */
  readonly kind: 'sensor' | 'surface' | 'medium' | 'emitter';
  /** In the scene's space. A distant light has a `direction` instead. */
  readonly position?: Vec3;
  /** Towards a distant light. */
  readonly direction?: Vec3;
  /** For a surface: the shape's name, or its place in the scene's list. */
  readonly shape?: string;
  /** Whether the path takes a mirror's or glass's one direction here. */
  readonly specular: boolean;
}

/** A path from a light to the camera, and the strategy that made it. */
export interface SampledPath {
  /** Vertices that came from the light's end. With 0, the camera's walk hit the light. */
  readonly s: number;
  /** Vertices that came from the camera's end, the sensor included. */
  readonly t: number;
  /** The strategy's share of this path under MIS, from 0 to 1. */
  readonly weight: number;
  /** Its contribution over its pdf. A pixel is the sum of `weight` times `value` over its paths, over `spp`. */
  readonly value: Vec3;
  /** Where the camera sees it, in pixels from the film's top left corner. */
  readonly film: readonly [number, number];
  /** Which sample of each pixel it belongs to, from 0. */
  readonly pass: number;
  /** All s + t, from the sensor to the emitter. */
  readonly vertices: readonly SampledVertex[];
}

const KINDS = {
  [Arrival.AtSensor]: 'sensor',
  [Arrival.AtSurface]: 'surface',
  [Arrival.InMedium]: 'medium',
  [Arrival.AtEmitter]: 'emitter',
} as const;

/** Reads what the kernel's `reportPath` wrote. */
export function* pathsIn(report: Uint8Array, world: World, pass: number): Generator<SampledPath> {
  const data = new DataView(report.buffer, report.byteOffset, report.length);
  const toScene = invert(world.packing.toKernel);
  for (let at = 0; at < report.length; ) {
    const { s, t, weight, value, filmX, filmY } = readRecord(data, Layout.ReportedPath, at);
    at += Layout.ReportedPath.size;
    const vertices: SampledVertex[] = new Array(s + t);
    for (let count = 0; count < s + t; count++, at += Layout.ReportedVertex.size) {
      const { place, kind, position, distant, shapeIndex, specular } = readRecord(data, Layout.ReportedVertex, at);
      vertices[place] = {
        kind: KINDS[kind as keyof typeof KINDS],
        ...(distant ? { direction: toVec3(position) } : { position: transformPoint(toScene, toVec3(position)) }),
        shape: shapeName(world, shapeIndex),
        specular: specular !== 0,
      };
    }
    yield { s, t, weight, value: toVec3(value), film: [filmX, filmY], pass, vertices };
  }
}

/**
 * The paths that `bdpt` samples in its first `spp` passes (by default 1), exactly as a render takes them, with each
 * one's strategy and weight. Paths that carry no light are left out. They are made a row of a tile at a time, on the
 * calling thread, so stop reading when you have enough.
 *
 * @example
 * ```ts
 * for await (const { s, t, weight } of samplePaths('box.json', { size: [16, 16] })) console.log(s, t, weight);
 * ```
 */
export async function* samplePaths(source: SceneSource, options: SceneOptions = {}): AsyncGenerator<SampledPath> {
  const set = { ...options.set, 'integrator.type': 'bdpt' };
  const { world, job } = await firstJob(source, { ...options, integrator: 'bdpt', set });
  const tracer = new Tracer(world.packing.heap);
  const context = loggingContext(world, job);
  const rows = tilesOf(job.film).flatMap((tile) =>
    Array.from({ length: tile.height }, (_, row) => ({ ...tile, y: tile.y + row, height: 1, index: 0 })),
  );
  for (let pass = 0; pass < (options.spp ?? 1); pass++) {
    for (const tile of rows) {
      const { payload } = tracer.trace({ index: 0, task: TaskKind.Tile, firstPass: pass, passCount: 1, tile }, context);
      if (payload) yield* pathsIn(payload, world, pass);
    }
  }
}
