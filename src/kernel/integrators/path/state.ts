// The path tracer's settings, and what it knows of the path that it is following.
import { hashPair } from '../../math/random';
import { broadcast, plus, Spectrum, scale, times, Vec3 } from '../../math/vector';
import { copyRecord } from '../../memory/arrays';
import { borrow } from '../../memory/scratch';
import { Transport } from '../../records/integrator';
import { Ray } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { view } from '../../records/view';
import { Walk } from '../../records/walk';
import { borrowSampler, drawOne, moveToSample } from '../../sampling/sampler';
import { borrowWalk } from '../../transport/walk';
import { Facing } from '../guided/field';
import { PathGuide } from '../guided/guide';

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
  /** What it was just before the first bounce, if `firstBranches` was set. */
  unbounced: Spectrum;
  /** The last scattering vertex, as light sampling saw it. */
  lastPosition: Vec3;
  lastNormal: Vec3;
  /** With which that vertex chose the current direction; 0 if light sampling could not have found it. */
  lastPdf: f32;
  /** Those so far, the current one included. */
  segments: i32;
  /** `maxDepth`, raised by the specular bounces that do not count. */
  limit: i32;
  /** Into how many an unguided path splits at its first bounce; 0 if it does not, or has done so. */
  firstBranches: i32;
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
  path.radiance = broadcast(0);
  path.lastPdf = 0;
  path.segments = 1;
  path.limit = settings.maxDepth;
  path.firstBranches = 0;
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

export function maySplit(path: TracedPath): bool {
  return path.guide !== null || path.firstBranches !== 0;
}

/** Into how many the path splits at its current vertex, 0 to end it. Its throughput is shared among them. */
export function splitAt(path: TracedPath, position: Vec3, facing: Facing): i32 {
  const guide = path.guide;
  if (guide) {
    guide.arrive(position, facing, path.radiance);
    return guide.branches(path.walk, drawOne(path.sampler));
  }
  const branches = path.firstBranches;
  if (branches === 0) return 1;
  path.firstBranches = 0;
  path.unbounced = path.radiance;
  if (branches > 1) {
    const walk = path.walk;
    walk.throughput = scale(walk.throughput, 1 / (branches as f32));
    // Roulette is to judge each branch as it would have judged the whole.
    walk.etaScale *= branches as f32;
    // The branches of all passes take successive points of the one sequence.
    moveToSample(path.sampler, path.sampler.key, path.sampler.index * branches);
  }
  return branches;
}

/** The path's twin at its current vertex, with random numbers of its own and no light yet. `index` is above 0. */
export function borrowBranch(path: TracedPath, index: i32): TracedPath {
  const branch = borrowCopy<TracedPath>(path);
  const sampler = path.sampler;
  const guide = path.guide;
  branch.radiance = broadcast(0);
  branch.walk = borrowCopy<Walk>(path.walk);
  branch.sampler = borrowSampler(sampler);
  if (guide) {
    branch.guide = borrowCopy<PathGuide>(guide);
    moveToSample(branch.sampler, hashPair(hashPair(sampler.key, sampler.dimension), index), sampler.index);
  } else {
    moveToSample(branch.sampler, sampler.key, sampler.index + index);
  }
  return branch;
}
