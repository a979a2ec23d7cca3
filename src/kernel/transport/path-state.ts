// The path tracer's settings, and what it knows of the path that it is following.
import { hashPair } from '../math/random';
import { plus, Spectrum, splat, times, Vec3 } from '../math/vector';
import { copyRecord } from '../memory/arrays';
import { borrow } from '../memory/scratch';
import { Sampler } from '../samplers/contract';
import { borrowSampler, moveToSample } from '../samplers/sampler';
import { Ray } from '../shapes/surface';
import { view } from '../work/view';
import { Transport } from './contract';
import { PathGuide } from './guiding/guide';
import { borrowWalk, Walk } from './walk';

@unmanaged
export class PathTracer extends Transport {
  specularDepth: i32;
  lightSampling: bool;
  /** Keep only the paths whose first bounce, if any, is specular: those that light tracing cannot make. */
  specularFirst: bool;
}

@unmanaged
export class TracedPath {
  radiance: Spectrum;
  /** The last scattering vertex, as light sampling saw it. */
  lastPosition: Vec3;
  lastNormal: Vec3;
  /** With which that vertex chose the current direction; 0 if light sampling could not have found it. */
  lastDensity: f32;
  /** Those so far, the current one included. */
  segments: i32;
  /** `maxDepth`, raised by the specular bounces that do not count. */
  limit: i32;
  scattered: bool;
  /** Whether light has been sampled along the current segment, its scattering point included. */
  litAlong: bool;
  settings: PathTracer;
  walk: Walk;
  sampler: Sampler;
  /** Null unless the path is guided. */
  guide: PathGuide | null;

  gather(radiance: Spectrum): void {
    this.radiance = plus(this.radiance, times(this.walk.throughput, radiance));
  }
}

export function startPath(path: TracedPath, settings: PathTracer, ray: Ray, sampler: Sampler): void {
  path.radiance = splat(0);
  path.lastDensity = 0;
  path.segments = 1;
  path.limit = settings.maxDepth;
  path.scattered = false;
  path.litAlong = false;
  path.settings = settings;
  path.walk = borrowWalk(ray, view.camera.medium);
  path.sampler = sampler;
  path.guide = null;
}

function borrowCopy<R>(record: R): R {
  const copy = borrow<R>();
  copyRecord<R>(copy, record);
  return copy;
}

/** A guided path's twin at its current vertex, with random numbers of its own and no light yet. */
export function borrowBranch(path: TracedPath, index: i32): TracedPath {
  const branch = borrowCopy<TracedPath>(path);
  branch.radiance = splat(0);
  branch.walk = borrowCopy<Walk>(path.walk);
  branch.guide = borrowCopy<PathGuide>(changetype<PathGuide>(path.guide));
  branch.sampler = borrowSampler(path.sampler);
  moveToSample(branch.sampler, hashPair(hashPair(path.sampler.key, path.sampler.dimension), index), path.sampler.index);
  return branch;
}
