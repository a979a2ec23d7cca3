// Path tracing, plain or guided: how a path goes from one vertex to the next.
import { sampleBsdf, shade } from '../../materials/bsdf';
import { sampleSubsurface } from '../../materials/subsurface';
import { square } from '../../math/scalar';
import { broadcast, negate, plus, Spectrum, times, Vec3, wOf, xOf, yOf } from '../../math/vector';
import { evaluatePhase, samplePhase } from '../../media/phase';
import { borrow, borrowSlice, mark, release } from '../../memory/scratch';
import { Bsdf, BsdfSample, Lobe, TransportMode } from '../../records/bsdf';
import { Flight } from '../../records/medium';
import { CameraSample, Ray } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { Surface } from '../../records/surface';
import { Arrival } from '../../records/walk';
import { draw } from '../../sampling/sampler';
import { advance, crosses, leaveMedium, leaveSurface, survives } from '../../transport/walk';
import { Facing } from '../guided/field';
import { facingFor, PathGuide } from '../guided/guide';
import { advanceInMedium } from './equiangular';
import { castShadow, gatherEmission, gatherSky, lightMedium, receivingSide, sampleDirectLight } from './lighting';
import { borrowBranch, maySplit, PathTracer, splitAt, startPath, TracedPath } from './state';

export { gatherEmission, gatherSky, powerHeuristic, receivingSide } from './lighting';
export { PathTracer, startPath, TracedPath } from './state';

/** Light that went into the body comes out at another point, which scatters in its turn. */
function scatterBelow(path: TracedPath, surface: Surface, bsdf: Bsdf): bool {
  const exit = borrow<Surface>();
  const weight = borrowSlice<Spectrum>(1);
  const exitBsdf = sampleSubsurface(surface, bsdf, draw(path.sampler), exit, weight);
  if (!exitBsdf) return false;
  path.walk.throughput = times(path.walk.throughput, weight.get(0));
  return scatterAtSurface(path, exit, exitBsdf, exit.shadingNormal);
}

export function scatterAtSurface(path: TracedPath, surface: Surface, bsdf: Bsdf, wo: Vec3): bool {
  const settings = path.settings;
  const hasRoom = path.segments < path.limit;
  path.lastPosition = surface.position;
  path.lastNormal = receivingSide(bsdf, surface, wo);
  const onlySpecular = settings.specularFirst && !path.scattered;
  const seeksLight = settings.lightSampling && (bsdf.lobes & (Lobe.Diffuse | Lobe.Glossy)) !== 0;
  const direct = hasRoom && !onlySpecular && seeksLight ? sampleDirectLight(path, surface, bsdf, wo) : null;
  if (!maySplit(path)) {
    // Aiming and bouncing are long chains of roots and divisions. Side by side, the processor works on both at once.
    const goesOn = bounceOff(path, surface, bsdf, wo);
    castShadow(path, direct);
    return goesOn;
  }
  castShadow(path, direct);
  const branches = splitAt(path, surface.position, path.guide ? facingFor(bsdf, path.lastNormal) : Facing.End);
  for (let index = 1; index < branches; index++) {
    const start = mark();
    const branch = borrowBranch(path, index);
    rejoin(path, branch, bounceOff(branch, surface, bsdf, wo));
    release(start);
  }
  return branches > 0 && bounceOff(path, surface, bsdf, wo);
}

function bounceOff(path: TracedPath, surface: Surface, bsdf: Bsdf, wo: Vec3): bool {
  const settings = path.settings;
  const walk = path.walk;
  const u = draw(path.sampler);
  const bounce = borrow<BsdfSample>();
  const guide = path.guide;
  const bounced = guide
    ? guide.bounceOff(surface, bsdf, wo, walk, u, bounce)
    : sampleBsdf(bsdf, wo, TransportMode.Radiance, u, bounce);
  if (!bounced) return false;
  walk.throughput = times(walk.throughput, bounce.weight);
  if ((bounce.lobe & Lobe.Subsurface) !== 0) return scatterBelow(path, surface, bsdf);
  const specular = (bounce.lobe & Lobe.Specular) !== 0;
  if (settings.specularFirst && !path.scattered && !specular) return false;
  if (specular && path.limit - settings.maxDepth < settings.specularDepth) path.limit++;
  else if (path.segments >= path.limit) return false;
  walk.etaScale *= square(bounce.eta);
  path.lastPdf = specular || !settings.lightSampling ? 0 : bounce.pdf;
  leaveSurface(walk, surface, bounce.wi);
  return survives(walk, settings, path.segments, wOf(u));
}

export function scatterInMedium(path: TracedPath, flight: Flight): bool {
  if (path.segments >= path.limit || (path.settings.specularFirst && !path.scattered)) return false;
  const walk = path.walk;
  const wo = negate(walk.direction);
  path.lastPosition = flight.position;
  path.lastNormal = broadcast(0);
  if (path.settings.lightSampling && !path.litAlong) lightMedium(path, flight, draw(path.sampler), broadcast(1));
  const branches = splitAt(path, flight.position, Facing.AllRound);
  for (let index = 1; index < branches; index++) {
    const start = mark();
    const branch = borrowBranch(path, index);
    rejoin(path, branch, bounceIn(branch, flight, wo));
    release(start);
  }
  return branches > 0 && bounceIn(path, flight, wo);
}

function bounceIn(path: TracedPath, flight: Flight, wo: Vec3): bool {
  const walk = path.walk;
  const u = draw(path.sampler);
  const guide = path.guide;
  const wi = guide ? guide.bounceIn(flight, wo, walk, u) : samplePhase(flight.phase, flight.g, wo, xOf(u), yOf(u));
  path.lastPdf = path.settings.lightSampling ? evaluatePhase(flight.phase, flight.g, wo, wi) : 0;
  leaveMedium(walk, flight, wi);
  return survives(walk, path.settings, path.segments, wOf(u));
}

/** Follows the current segment and deals with its end. Returns whether the path goes on. */
function extend(path: TracedPath, surface: Surface, flight: Flight): bool {
  const settings = path.settings;
  const arrival = path.walk.medium
    ? advanceInMedium(path, surface, flight)
    : advance(path.walk, path.sampler, surface, flight);
  const counts = path.segments >= settings.minDepth;
  if (arrival === Arrival.AtSurface) {
    const light = surface.light;
    if (light && counts) gatherEmission(path, surface, light);
    if (crosses(path.walk, surface, path.sampler)) return !settings.countCrossings || path.segments++ < path.limit;
    if (path.segments >= settings.maxDepth + settings.specularDepth) return false;
    if (!scatterAtSurface(path, surface, shade(surface), negate(path.walk.direction))) return false;
  } else if (arrival === Arrival.InMedium) {
    if (!scatterInMedium(path, flight)) return false;
  } else {
    if (arrival === Arrival.Escaped && counts) gatherSky(path);
    return false;
  }
  path.scattered = true;
  path.segments++;
  return true;
}

/** To its end. */
export function follow(path: TracedPath): void {
  if (path.limit === 0) return;
  const surface = borrow<Surface>();
  const flight = borrow<Flight>();
  const vertexStart = mark();
  while (extend(path, surface, flight)) release(vertexStart);
}

/** Follows a branch to its end, if it `goesOn` from its first bounce, and gives its light to the path. */
function rejoin(path: TracedPath, branch: TracedPath, goesOn: bool): void {
  branch.scattered = true;
  branch.segments++;
  if (goesOn) follow(branch);
  path.radiance = plus(path.radiance, branch.radiance);
}

function trace(settings: PathTracer, ray: Ray, sampler: Sampler, guide: PathGuide | null, branches: i32): Spectrum {
  const start = mark();
  const path = borrow<TracedPath>();
  startPath(path, settings, ray, sampler);
  path.guide = guide;
  path.firstBranches = branches;
  follow(path);
  release(start);
  return path.radiance;
}

/** The radiance that arrives back along a ray from the camera. */
export function tracePath(settings: PathTracer, ray: Ray, sampler: Sampler): Spectrum {
  return trace(settings, ray, sampler, null, 0);
}

/** The same, from as many bounces off the first vertex as the pixel is worth. */
export function traceSplitPath(settings: PathTracer, sample: CameraSample, sampler: Sampler, branches: i32): Spectrum {
  return trace(settings, sample, sampler, null, branches > 1 ? branches : 0);
}

/** The same, with the bounces drawn by `guide`. */
export function traceGuidedPath(settings: PathTracer, ray: Ray, sampler: Sampler, guide: PathGuide): Spectrum {
  return trace(settings, ray, sampler, guide, 0);
}
