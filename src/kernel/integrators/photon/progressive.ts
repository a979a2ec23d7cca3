// Stochastic progressive photon mapping (Hachisuka and Jensen 2009) in the form of Knaus and Zwicker 2011: each pass
// is a photon map of its own with a smaller radius, so a pixel keeps nothing but its sums.
import { cameraPdf } from '../../cameras/camera';
import { sampleCameraRay } from '../../film/camera-ray';
import { clamp, min } from '../../math/scalar';
import { plusScaled } from '../../math/vector';
import { nominalExtinction } from '../../media/medium';
import { borrow, mark, release } from '../../memory/scratch';
import { BsdfSample, Lobe, TransportMode } from '../../records/bsdf';
import { Interaction } from '../../records/interaction';
import { Medium } from '../../records/medium';
import { CameraSample, Ray } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { task } from '../../records/task';
import { view } from '../../records/view';
import { Arrival, Walk } from '../../records/walk';
import { world } from '../../records/world';
import { borrowSampler, drawOne, StreamUse, startSample } from '../../sampling/sampler';
import { startCameraWalk } from '../../transport/camera-path';
import { isConnectable, sampleScattering } from '../../transport/scattering';
import { advance, step } from '../../transport/step';
import { Channel, emitBytes } from '../../work/output';
import { PhotonTracer, photonShare } from './contract';
import { borrowEstimate } from './estimate';
import { borrowGatheringPath, GatheringPath, SegmentGoal } from './gathering-path';
import { borrowGridSearch, gridAt, HashGrid, nextNear } from './grid';
import { Photon } from './photon';

@unmanaged
export class ProgressiveMapper extends PhotonTracer {
  /** The first radius in pixels, unless `radius` is given. */
  footprints: f32;
  /** Samples that each pixel takes of one pass's photons. */
  samplesPerPass: i32;
}

/** As a share of the subject's radius. It bounds the radius in a coarse picture. */
const MAX_RADIUS: f32 = 0.025;
/** The factor by which a pixel's own radius may differ from the surveyed one, for which the grid is made. */
const RADIUS_SPREAD: f32 = 2;
/** In mean free paths: light in a medium changes much over one. */
const MAX_VOLUME_RADIUS: f32 = 0.5;

/** For the vertex that lies `distance` along the path of a camera's ray. */
function firstRadius(settings: ProgressiveMapper, ray: Ray, distance: f32): f32 {
  if (settings.radius > 0) return settings.radius;
  const pixelsPerArea = cameraPdf(view.camera, ray, plusScaled(ray.origin, ray.direction, distance));
  const radius = settings.footprints / sqrt<f32>(pixelsPerArea);
  return clamp(radius, 1e-6 * world.subjectRadius, MAX_RADIUS * world.subjectRadius);
}

/** The unit's input is the surveyed radius, before any shrinking. */
function radiusAt(settings: ProgressiveMapper, path: GatheringPath, vertex: Interaction, grid: HashGrid): f32 {
  if (vertex.kind === Arrival.InMedium) {
    return min(grid.radius, MAX_VOLUME_RADIUS / nominalExtinction(changetype<Medium>(vertex.medium)));
  }
  const relative = firstRadius(settings, path.sample, path.distance) / load<f32>(task.input);
  return grid.radius * clamp(relative, 1 / RADIUS_SPREAD, RADIUS_SPREAD);
}

/** The batch shares two grids for each of its passes, whose radii have shrunk: one for surfaces and one for media. */
function gatherFromGrid(settings: ProgressiveMapper, path: GatheringPath, vertex: Interaction): void {
  const inMedium = vertex.kind === Arrival.InMedium;
  const pass = ((path.sampler.index as i32) - task.firstPass) / settings.samplesPerPass;
  const grid = gridAt(task.shared, 2 * pass + i32(inMedium));
  const search = borrowGridSearch(grid, vertex.position, radiusAt(settings, path, vertex, grid));
  const estimate = borrowEstimate(path, vertex, !inMedium && path.isAtLastVertex());
  estimate.setSupport(search.radiusSquared, settings.particles as f32);
  for (let record = nextNear(search); record !== 0; record = nextNear(search)) {
    estimate.add(changetype<Photon>(record), 1);
  }
  estimate.flush();
}

export function traceProgressive(settings: ProgressiveMapper, sample: CameraSample, sampler: Sampler): void {
  if (settings.maxDepth === 0 || settings.cameraDepth === 0) return;
  const path = borrowGatheringPath(settings, sample, sampler);
  const vertex = borrow<Interaction>();
  let alive = advance<GatheringPath>(path, vertex);
  while (alive && path.goal !== SegmentGoal.EmissionOnly) {
    if (isConnectable(vertex)) gatherFromGrid(settings, path, vertex);
    path.sampleLights(vertex);
    alive = step<GatheringPath>(path, vertex, vertex);
  }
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
