// Path tracing with guided bounces, and with Russian roulette and splitting by what has been learnt.
//
// A guided bounce is drawn from the learnt lobes or from the BSDF, and weighted by the pdf of the two together.
// The weights against light sampling stay those of the BSDF alone: they still sum to 1, they cost no look at the lobes,
// and what is learnt is just the light that shadow rays leave.
import { hashPair } from '../../math/random';
import { ALMOST_ONE, clamp, max, maxInt, min } from '../../math/scalar';
import { average, dot, isBlack, maxComponent, scale, times, Vec3, xOf, yOf, zOf } from '../../math/vector';
import { copyRecord } from '../../memory/arrays';
import { borrow, mark, release } from '../../memory/scratch';
import { BsdfSample, BsdfValue, Lobe, TransportMode } from '../../records/bsdf';
import { Interaction } from '../../records/interaction';
import { CameraSample } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { task } from '../../records/task';
import { Arrival } from '../../records/walk';
import { borrowSampler, drawOne, moveToSample } from '../../sampling/sampler';
import {
  evaluateScattering,
  isConnectable,
  lobeTowards,
  receivingNormal,
  sampleScattering,
} from '../../transport/scattering';
import { advance, step } from '../../transport/step';
import { PathState, PathTracer } from '../path/state';
import { gatherAlongRay } from '../path/tracer';
import { cellAt, Facing, facingOf, GuideCell, GuideField } from './field';
import { OrientedLobes } from './mixture';
import { TrainingLog } from './training-samples';

/** A glossy lobe narrower than this is its own best guide. */
const MIN_ROUGHNESS: f32 = 0.15;
// For a bounce that would bring a relative error of 1. The first is the larger, so only a path that is safe splits.
const SURVIVAL_PER_ERROR: f32 = 1.5;
const BRANCHES_PER_ERROR: f32 = 1;
/** A cell may be dark only because its rare, bright paths are yet to be found. */
const MIN_SURVIVAL: f32 = 0.3;
const MAX_BRANCHES: f32 = 32;

/** Follows the batch's guiding field. A training path records its bounces in `log`, and does not split. */
export function traceGuidedPath(
  settings: PathTracer,
  sample: CameraSample,
  sampler: Sampler,
  log: TrainingLog | null,
): void {
  const path = borrow<GuidedPath>();
  const vertex = borrow<Interaction>();
  path.begin(settings, sample, sampler);
  path.log = log;
  path.split = null;
  path.pixelEstimate = 0;
  path.branchesLeft = log ? 1 : MAX_BRANCHES;
  let alive = advance<GuidedPath>(path, vertex);
  while (alive || path.split) {
    let branches = 0;
    if (alive) {
      path.sampleLights(vertex);
      path.lookUpCell(vertex);
      branches = path.chooseBranches(drawOne(sampler));
      if (branches > 1) pushSplit(path, vertex, branches);
    }
    const from = branches === 1 ? vertex : nextBranch(path);
    alive = from !== null && step<GuidedPath>(path, from, vertex);
  }
}

@unmanaged
class GuidedPath extends PathState {
  log: TrainingLog | null;
  /** The top of the stack of vertices that have branches left to follow. */
  split: Split | null;
  /** The current vertex's cell; null where nothing has been learnt. */
  cell: GuideCell | null;
  /** `Facing.End` at a vertex that is not guided. */
  facing: Facing;
  /** How bright the pixel is expected to be; 0 until the first cell tells. */
  pixelEstimate: f32;
  /** Into how many the path may still split. */
  branchesLeft: f32;

  lookUpCell(vertex: Interaction): void {
    const log = this.log;
    if (log) log.arrive(vertex.position);
    const isGuided =
      vertex.kind === Arrival.InMedium || (vertex.bsdf.roughness >= MIN_ROUGHNESS && isConnectable(vertex));
    this.facing = isGuided ? facingOf(receivingNormal(vertex, vertex.wo)) : Facing.End;
    const field = changetype<GuideField>(task.shared);
    this.cell = isGuided && task.sharedBytes > 0 ? cellAt(field, this.facing, vertex.position) : null;
  }

  /**
   * How many bounces to draw here: none ends the path, and several split it. On average it is in proportion to the
   * error that one bounce would bring the pixel (Rath et al. 2022). It shares the path's throughput among them.
   */
  chooseBranches(u: f32): i32 {
    const cell = this.cell;
    if (!cell) return 1;
    const throughput = average(this.throughput);
    if (this.pixelEstimate === 0) this.pixelEstimate = average(this.sample.radiance) + throughput * cell.mean;
    const relative = throughput / this.pixelEstimate;
    const survival = clamp(SURVIVAL_PER_ERROR * relative * cell.rootMeanSquare, MIN_SURVIVAL, 1);
    const expected = survival * clamp(BRANCHES_PER_ERROR * relative * cell.deviation, 1, this.branchesLeft);
    const branches = maxInt(0, ceil<f32>(expected - u) as i32);
    if (branches > 1) this.branchesLeft = max(1, this.branchesLeft / (branches as f32));
    this.throughput = scale(this.throughput, 1 / (survival < 1 ? expected : (branches as f32)));
    return branches;
  }

  /** The bounce's weight and pdf are the vertex's own; the path's throughput makes up the difference. */
  scatter(vertex: Interaction, u: v128, bounce: BsdfSample): bool {
    const cell = this.cell;
    const guiding: f32 = cell ? cell.probability : 0;
    const lobes = borrow<OrientedLobes>();
    if (guiding > 0) lobes.orient(changetype<GuideCell>(cell), vertex.position);
    if (zOf(u) < guiding) {
      if (!bounceAlong(vertex, lobes.sample(zOf(u), xOf(u), yOf(u)), bounce)) return false;
    } else {
      const lobeChoice = min(ALMOST_ONE, (zOf(u) - guiding) / (1 - guiding));
      if (!sampleScattering(vertex, TransportMode.Radiance, f32x4.replace_lane(u, 2, lobeChoice), bounce)) return false;
    }
    if (this.facing !== Facing.End) {
      // The pdf of the mixture, over that of the vertex alone.
      let pdfRatio: f32 = 1 - guiding;
      if ((bounce.lobe & (Lobe.Specular | Lobe.Subsurface)) === 0) {
        if (guiding > 0) pdfRatio += lobes.pdf(bounce.wi) / bounce.pdf;
        this.recordTrainingSample(vertex, bounce, pdfRatio);
      }
      this.throughput = scale(this.throughput, 1 / pdfRatio);
      // A path that heads for bright light carries little, so plain roulette must judge only what it loses from here on.
      if (cell) this.etaScale = 1 / max(maxComponent(times(this.throughput, bounce.weight)), 1e-30);
    }
    return this.acceptBounce(vertex, bounce);
  }

  arrive(vertex: Interaction): bool {
    return gatherAlongRay(this, vertex);
  }

  private recordTrainingSample(vertex: Interaction, bounce: BsdfSample, pdfRatio: f32): void {
    const log = this.log;
    const sample = log ? log.leave(vertex.position, bounce.wi, this.sample.radiance) : null;
    if (!sample) return;
    sample.throughput = average(this.throughput);
    sample.unguidedRadiance = pdfRatio / sample.throughput;
    sample.scatteringPdf = bounce.pdf;
    sample.facing = this.facing as f32;
  }
}

/** Fills in `bounce` as if the vertex had drawn `wi` itself. False if it never would. */
function bounceAlong(vertex: Interaction, wi: Vec3, bounce: BsdfSample): bool {
  const cosine = dot(vertex.wo, vertex.normal);
  const transmits = vertex.kind === Arrival.AtSurface && !(dot(wi, vertex.normal) * cosine > 0);
  if (transmits && (vertex.bsdf.lobes & Lobe.Transmission) === 0) return false;
  const scattering = borrow<BsdfValue>();
  evaluateScattering(vertex, vertex.wo, wi, TransportMode.Radiance, scattering);
  if (!(scattering.pdf > 1e-20) || isBlack(scattering.value)) return false;
  bounce.wi = wi;
  bounce.weight = scale(scattering.value, 1 / scattering.pdf);
  bounce.pdf = scattering.pdf;
  bounce.eta = !transmits ? 1 : cosine > 0 ? vertex.bsdf.eta : 1 / vertex.bsdf.eta;
  bounce.lobe = lobeTowards(vertex, wi);
  return true;
}

/** A vertex at which the path splits, with the path and its sampler as they were there. */
@unmanaged
class Split extends Interaction {
  path: GuidedPath;
  sampler: Sampler;
  branchesLeft: i32;
  /** The split before it on the stack. */
  previous: Split | null;
  /** The scratch stack's mark above all that the branches share. */
  end: usize;
}

function pushSplit(path: GuidedPath, vertex: Interaction, branches: i32): void {
  const split = borrow<Split>();
  copyRecord<Interaction>(split, vertex);
  split.previous = path.split;
  path.split = split;
  split.path = borrow<GuidedPath>();
  copyRecord<GuidedPath>(split.path, path);
  split.sampler = borrowSampler(path.sampler);
  split.branchesLeft = branches;
  split.end = mark();
}

/** Takes the path back to the latest split, and returns that vertex; null if there is none. */
function nextBranch(path: GuidedPath): Interaction | null {
  const split = path.split;
  if (!split) return null;
  release(split.end);
  copyRecord<GuidedPath>(path, split.path);
  const sampler = path.sampler;
  copyRecord<Sampler>(sampler, split.sampler);
  const index = --split.branchesLeft;
  // The last branch goes on with the path's own random numbers, and each other one gets a stream of its own.
  if (index === 0) path.split = split.previous;
  else moveToSample(sampler, hashPair(hashPair(sampler.key, sampler.dimension), index), sampler.index);
  return split;
}
