// The first gathering radius of the progressive integrators, which follows the size of a pixel in the scene.
import { cameraPdf } from '../../cameras/camera';
import { sampleCameraRay } from '../../film/camera-ray';
import { clamp } from '../../math/scalar';
import { plusScaled } from '../../math/vector';
import { borrow, mark, release } from '../../memory/scratch';
import { BsdfSample, Lobe, TransportMode } from '../../records/bsdf';
import { Interaction } from '../../records/interaction';
import { CameraSample, Ray } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { view } from '../../records/view';
import { Walk } from '../../records/walk';
import { world } from '../../records/world';
import { borrowSampler, drawOne, StreamUse, startSample } from '../../sampling/sampler';
import { startCameraWalk } from '../../transport/camera-path';
import { sampleScattering } from '../../transport/scattering';
import { advance, step } from '../../transport/step';
import { Channel, emitBytes } from '../../work/output';
import { PhotonTracer, photonShare } from './contract';

@unmanaged
export class ProgressiveMapper extends PhotonTracer {
  /** The first radius in pixels, unless `radius` is given. */
  footprints: f32;
  /** Samples that each pixel takes of one pass's photons. */
  samplesPerPass: i32;
}

/** As a share of the subject's radius. It bounds the radius in a coarse picture. */
const MAX_RADIUS: f32 = 0.025;

/** For the vertex that lies `distance` along the path of a camera's ray. */
export function firstRadius(settings: ProgressiveMapper, ray: Ray, distance: f32): f32 {
  if (settings.radius > 0) return settings.radius;
  const pixelsPerArea = cameraPdf(view.camera, ray, plusScaled(ray.origin, ray.direction, distance));
  const radius = settings.footprints / sqrt<f32>(pixelsPerArea);
  return clamp(radius, 1e-6 * world.subjectRadius, MAX_RADIUS * world.subjectRadius);
}

const SURVEY_SIDE = 32;

const MAX_SURVEY_BOUNCES = 8;

/** A walk from the camera that ends where a gathering path would first leave its light to photons. */
@unmanaged
class SurveyWalk extends Walk {
  distance: f32;
  gathers: bool;

  scatter(vertex: Interaction, u: v128, bounce: BsdfSample): bool {
    if (!sampleScattering(vertex, TransportMode.Radiance, u, bounce)) return false;
    this.gathers = (bounce.lobe & Lobe.Specular) === 0 && drawOne(this.sampler) < photonShare(bounce.pdf);
    return !this.gathers;
  }

  arrive(vertex: Interaction): bool {
    this.distance += vertex.distance;
    return true;
  }
}

/** The logarithm of the first radius where a pixel's path first gathers; NaN if it does not. */
function surveyPixel(settings: ProgressiveMapper, x: i32, y: i32, sampler: Sampler): f64 {
  const sample = borrow<CameraSample>();
  const walk = borrow<SurveyWalk>();
  const vertex = borrow<Interaction>();
  sampleCameraRay(sample, x, y, sampler);
  startCameraWalk(walk, sample, sampler);
  walk.ignoresMedia = true;
  walk.maxSegments = MAX_SURVEY_BOUNCES + 1;
  walk.distance = 0;
  walk.gathers = false;
  let alive = sample.weight > 0 && advance<SurveyWalk>(walk, vertex);
  while (alive) alive = step<SurveyWalk>(walk, vertex, vertex);
  return walk.gathers ? Math.log(firstRadius(settings, sample, walk.distance) as f64) : NaN;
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
  const seen: f32 = hits > 0 ? (Math.exp(total / hits) as f32) : MAX_RADIUS * world.subjectRadius;
  store<f32>(emitBytes(Channel.Payload, sizeof<f32>()), settings.radius > 0 ? settings.radius : seen);
}
