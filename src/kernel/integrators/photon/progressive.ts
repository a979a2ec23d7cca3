// Stochastic progressive photon mapping (Hachisuka and Jensen 2009) in the form of Knaus and Zwicker 2011: each pass
// is a photon map of its own with a smaller radius, so a pixel keeps nothing but its sums.

import { cameraPdf } from '../../cameras/camera';
import { sampleCameraRay } from '../../film/camera-ray';
import { sampleBsdf, shade } from '../../materials/bsdf';
import { clamp, min } from '../../math/scalar';
import { length, minus, negate, plusScaled, Spectrum } from '../../math/vector';
import { nominalExtinction } from '../../media/medium';
import { borrow, mark, release } from '../../memory/scratch';
import { BsdfSample, Lobe, TransportMode } from '../../records/bsdf';
import { Medium } from '../../records/medium';
import { CameraSample, Ray } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { Surface } from '../../records/surface';
import { task } from '../../records/task';
import { view } from '../../records/view';
import { world } from '../../records/world';
import { borrowSampler, draw, drawOne, StreamUse, startSample } from '../../sampling/sampler';
import { nextSolidSurface } from '../../transport/first-surface';
import { borrowWalk, leaveSurface } from '../../transport/walk';
import { Channel, emitBytes } from '../../work/output';
import { PhotonTracer, photonShare } from './contract';
import { addPhoton, borrowEstimate, Receiver, radianceOf } from './estimate';
import { borrowGridSearch, gridAt, HashGrid, nextNear } from './grid';
import { Photon } from './photon';

@unmanaged
export class ProgressiveMapper extends PhotonTracer {
  /** The first radius in pixels, unless `radius` is given. */
  footprints: f32;
  /** Samples that each pixel takes of one pass's photons. */
  samplesPerPass: i32;
}

/** Of the subject's radius. It holds a coarse picture's pixels in check. */
const LARGEST_RADIUS: f32 = 0.025;
/** How far a pixel's own radius may stray from the usual one, for which the grid is made. */
const RADIUS_SPREAD: f32 = 2;
/** In mean free paths: light in a medium changes much over one. */
const LARGEST_VOLUME_RADIUS: f32 = 0.5;

/** For the vertex that lies `distance` along the path of a camera's ray. */
function firstRadius(settings: ProgressiveMapper, ray: Ray, distance: f32): f32 {
  if (settings.radius > 0) return settings.radius;
  const pixelsPerArea = cameraPdf(view.camera, ray, plusScaled(ray.origin, ray.direction, distance));
  return clamp(
    settings.footprints / sqrt<f32>(pixelsPerArea),
    1e-6 * world.subjectRadius,
    LARGEST_RADIUS * world.subjectRadius,
  );
}

const SURVEY_SIDE = 32;
const MAX_SURVEY_BOUNCES = 8;

/** The logarithm of the first radius where a pixel's path first gathers; NaN if it does not. */
function surveyPixel(settings: ProgressiveMapper, x: i32, y: i32, sampler: Sampler): f64 {
  const sample = borrow<CameraSample>();
  const surface = borrow<Surface>();
  const bounce = borrow<BsdfSample>();
  sampleCameraRay(sample, x, y, sampler);
  if (sample.weight === 0) return NaN;
  const walk = borrowWalk(sample, null);
  let distance: f32 = 0;
  for (let bounces = 0; bounces < MAX_SURVEY_BOUNCES; bounces++) {
    const from = walk.origin;
    if (!nextSolidSurface(walk, sampler, surface)) break;
    distance += length(minus(surface.position, from));
    if (!sampleBsdf(shade(surface), negate(walk.direction), TransportMode.Radiance, draw(sampler), bounce)) break;
    if ((bounce.lobe & Lobe.Specular) === 0 && drawOne(sampler) < photonShare(bounce.pdf)) {
      return Math.log(firstRadius(settings, sample, distance) as f64);
    }
    leaveSurface(walk, surface, bounce.wi);
  }
  return NaN;
}

/** A unit whose payload is one 32-bit float: the geometric mean of the first radius over what the camera sees. */
export function surveyRadius(settings: ProgressiveMapper): void {
  const sampler = borrowSampler(view.sampler);
  const start = mark();
  let total: f64 = 0;
  let hits: f64 = 0;
  for (let index = 0; index < SURVEY_SIDE * SURVEY_SIDE; index++) {
    const x = ((2 * (index % SURVEY_SIDE) + 1) * view.filmWidth) / (2 * SURVEY_SIDE);
    const y = ((2 * (index / SURVEY_SIDE) + 1) * view.filmHeight) / (2 * SURVEY_SIDE);
    startSample(sampler, StreamUse.Guide, index, 0);
    const logarithm = surveyPixel(settings, x, y, sampler);
    release(start);
    if (!(Math.abs(logarithm) < Infinity)) continue;
    total += logarithm;
    hits++;
  }
  const seen: f32 = hits > 0 ? (Math.exp(total / hits) as f32) : LARGEST_RADIUS * world.subjectRadius;
  store<f32>(emitBytes(Channel.Payload, sizeof<f32>()), settings.radius > 0 ? settings.radius : seen);
}

function estimateWithin(settings: PhotonTracer, grid: HashGrid, receiver: Receiver, radius: f32): Spectrum {
  const search = borrowGridSearch(grid, receiver.position, radius);
  const estimate = borrowEstimate(receiver);
  for (let record = nextNear(search); record !== 0; record = nextNear(search)) {
    addPhoton(estimate, changetype<Photon>(record), 1);
  }
  return radianceOf(estimate, search.radiusSquared, settings.particles as f32);
}

/** The batch shares two grids for each of its passes, whose radii have shrunk: 0 for surfaces and 1 for media. */
function gridFor(settings: ProgressiveMapper, sample: i32, which: i32): HashGrid {
  return gridAt(task.shared, 2 * ((sample - task.firstPass) / settings.samplesPerPass) + which);
}

/** The unit's input is the surveyed radius, before any shrinking. */
export function progressiveOnSurface(
  settings: ProgressiveMapper,
  receiver: Receiver,
  sample: i32,
  cameraRay: Ray,
  distance: f32,
): Spectrum {
  const grid = gridFor(settings, sample, 0);
  const relative = firstRadius(settings, cameraRay, distance) / load<f32>(task.input);
  return estimateWithin(settings, grid, receiver, grid.radius * clamp(relative, 1 / RADIUS_SPREAD, RADIUS_SPREAD));
}

export function progressiveInMedium(
  settings: ProgressiveMapper,
  receiver: Receiver,
  sample: i32,
  medium: Medium,
): Spectrum {
  const grid = gridFor(settings, sample, 1);
  const radius = min(grid.radius, LARGEST_VOLUME_RADIUS / nominalExtinction(medium));
  return estimateWithin(settings, grid, receiver, radius);
}
