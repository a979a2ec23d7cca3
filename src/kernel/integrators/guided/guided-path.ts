// Path tracing with guided bounces, and with Russian roulette and splitting by what has been learnt.
//
// A guided bounce is drawn from the learnt lobes or from the BSDF, and weighted by the pdf of the two together.
// The weights against light sampling stay those of the BSDF alone: they still sum to 1, they cost no look at the lobes,
// and what is learnt is just the light that shadow rays leave.
import { ALMOST_ONE, max, min } from '../../math/scalar';
import {
  average,
  broadcast,
  dot,
  isBlack,
  maxComponent,
  minLanes,
  minus,
  plus,
  plusScaled,
  Spectrum,
  scale,
  times,
  Vec3,
  wOf,
  xOf,
  yOf,
  zOf,
} from '../../math/vector';
import { borrow, mark, release } from '../../memory/scratch';
import { BsdfSample, BsdfValue, Lobe, TransportMode } from '../../records/bsdf';
import { Interaction } from '../../records/interaction';
import { Arrival } from '../../records/walk';
import { draw } from '../../sampling/sampler';
import { addDirectLight } from '../../transport/camera-path';
import {
  evaluateScattering,
  isConnectable,
  lobeTowards,
  receivingNormal,
  sampleScattering,
} from '../../transport/scattering';
import { PathState } from '../path/state';
import { gatherAlongRay } from '../path/tracer';
import { cellAt, currentField, errorScale, Facing, facingOf, GuideCell, GuideField } from './field';
import { TrainingLog } from './training-samples';

/** A glossy lobe narrower than this is its own best guide. */
const MIN_ROUGHNESS: f32 = 0.15;
// These multiply the field's `raysPerError`. Survival has the larger ones, so only a path that is safe splits.
const BOUNCE_SURVIVAL: f32 = 1;
const BOUNCE_SPLITTING: f32 = 0.6;
const SHADOW_SURVIVAL: f32 = 1.6;
const SHADOW_SPLITTING: f32 = 0.9;
// A cell may be dark only because its rare, bright paths are yet to be found.
const MIN_BOUNCE_SURVIVAL: f32 = 0.4;
const MIN_SHADOW_SURVIVAL: f32 = 0.15;
const MAX_BRANCHES: f32 = 32;
const MAX_SHADOW_RAYS: f32 = 8;

/** Point `index` of `count` that are spread evenly. If `u` is uniform, so is one of them that is taken at random. */
export function latticePoint(u: v128, index: i32, count: i32): v128 {
  // The golden ratio, and the steps of Roberts's (2018) sequence in two dimensions.
  const shifted = plusScaled(u, f32x4(0, 0.618034, 0.754878, 0.56984), index as f32);
  const x = (xOf(u) + (index as f32)) / (count as f32);
  return minLanes(broadcast(ALMOST_ONE), f32x4.replace_lane(minus(shifted, f32x4.floor(shifted)), 0, x));
}

/** Roughly how much a vertex scatters. Cells hold radiance over it, so that one cell serves a textured surface. */
function reflectanceOf(vertex: Interaction): Spectrum {
  return vertex.kind === Arrival.InMedium ? broadcast(1) : plus(vertex.bsdf.albedo, broadcast(0.05));
}

/** The number of samples at a vertex is in proportion to the error that one would bring the pixel (Rath et al. 2022). */
@unmanaged
export class GuidedPath extends PathState {
  /** Its x and y choose the direction of the next bounce. */
  u: v128;
  log: TrainingLog | null;
  /** The current vertex's cell; null where nothing has been learnt. */
  cell: GuideCell | null;
  /** The field's, over the `errorScale` of the pixel; 0 until the first cell tells how bright that is. */
  raysPerError: f32;
  /** Into how many the path may still split. */
  branchesLeft: f32;

  beginGuiding(log: TrainingLog | null): void {
    this.log = log;
    this.raysPerError = 0;
    this.branchesLeft = log ? 1 : MAX_BRANCHES;
  }

  /** Adds the direct light at a vertex, and returns how many bounces to draw there: none ends the path. */
  visit(vertex: Interaction): i32 {
    this.connectThroughGlass(vertex);
    const u = draw(this.sampler);
    const isGuided =
      vertex.kind === Arrival.InMedium || (vertex.bsdf.roughness >= MIN_ROUGHNESS && isConnectable(vertex));
    const facing = facingOf(receivingNormal(vertex, vertex.wo));
    const cell = isGuided ? cellAt(facing, vertex.position) : null;
    const importance = this.importanceAt(vertex);
    const log = this.log;
    this.u = u;
    this.cell = cell;
    if (log) log.arrive(vertex.position);
    if (log && isGuided) return this.visitInTraining(log, vertex, facing, importance);
    this.sampleDirect(vertex, cell ? this.chooseShadowRays(cell, importance) : 1);
    return cell ? this.chooseBranches(cell, importance) : 1;
  }

  /** What the pixel gets of a unit of the radiance that cells hold. */
  private importanceAt(vertex: Interaction): f32 {
    return average(times(this.throughput, reflectanceOf(vertex)));
  }

  /** The path's `raysPerError`, if its pixel is `expected` to get so much more light. */
  private raysPerErrorFor(expected: f32): f32 {
    const brightness = errorScale(average(this.sample.radiance) + expected);
    return brightness > 1e-30 ? changetype<GuideField>(currentField()).raysPerError / brightness : 0;
  }

  /**
   * A whole number, or a probability. Shadow rays are mostly skipped where they are nearly always blocked, and repeated in
   * a penumbra that lights much of the pixel. The first cell's are never skipped, since they tell how bright the pixel is.
   */
  private chooseShadowRays(cell: GuideCell, importance: f32): f32 {
    const isFirst = this.raysPerError === 0;
    const worth =
      importance * (isFirst ? this.raysPerErrorFor(importance * (cell.mean + cell.direct)) : this.raysPerError);
    const survival = max(MIN_SHADOW_SURVIVAL, SHADOW_SURVIVAL * worth * cell.direct);
    if (survival < 1 && !isFirst) return survival;
    return nearest<f32>(min(MAX_SHADOW_RAYS, max(1, SHADOW_SPLITTING * worth * cell.directDeviation)));
  }

  /** It shares the path's throughput among them. */
  private chooseBranches(cell: GuideCell, importance: f32): i32 {
    if (this.raysPerError === 0) this.raysPerError = this.raysPerErrorFor(importance * cell.mean);
    if (this.raysPerError === 0) return 1;
    const worth = importance * this.raysPerError;
    const survival = max(MIN_BOUNCE_SURVIVAL, BOUNCE_SURVIVAL * worth * cell.magnitude);
    if (survival < 1) {
      this.throughput = scale(this.throughput, 1 / survival);
      return i32(wOf(this.u) < survival);
    }
    const branches = nearest<f32>(min(this.branchesLeft, BOUNCE_SPLITTING * worth * cell.deviation));
    if (!(branches > 1)) return 1;
    this.branchesLeft /= branches;
    this.throughput = scale(this.throughput, 1 / branches);
    return branches as i32;
  }

  /** Next-event estimation, with so many `rays` on average. */
  private sampleDirect(vertex: Interaction, rays: f32): void {
    if (!this.needsDirectLight(vertex)) return;
    // It is drawn even if it is not used, so that later draws keep their dimensions and stay stratified.
    const u = draw(this.sampler);
    if (zOf(this.u) >= rays) return;
    const count = ceil<f32>(rays) as i32;
    const throughput = scale(this.throughput, 1 / rays);
    const start = mark();
    for (let index = 0; index < count; index++) {
      addDirectLight(this, vertex, throughput, count > 1 ? latticePoint(u, index, count) : u);
      release(start);
    }
  }

  /** Returns the light that the pixel got. */
  private measureDirect(vertex: Interaction): f32 {
    const before = average(this.sample.radiance);
    this.sampleDirect(vertex, 1);
    return max(0, average(this.sample.radiance) - before);
  }

  private visitInTraining(log: TrainingLog, vertex: Interaction, facing: Facing, importance: f32): i32 {
    const direct = this.measureDirect(vertex);
    const radiance = this.sample.radiance;
    // A second estimate tells noise from the variation over the cell. It is not needed where the first is black.
    const again: f32 = direct > 0 ? this.measureDirect(vertex) : 0;
    this.sample.radiance = radiance;
    const cell = this.cell;
    log.close(radiance, cell ? importance * cell.mean : -1);
    if (cell && this.chooseBranches(cell, importance) === 0) return 0;
    const sample = log.leave(vertex.position, radiance);
    if (sample) {
      sample.importance = this.importanceAt(vertex);
      sample.setDirect(direct / importance, again / importance);
      sample.facing = facing as f32;
    }
    return 1;
  }

  /** The bounce's weight and pdf are the vertex's own; the path's throughput makes up the difference. */
  scatter(vertex: Interaction, u: v128, bounce: BsdfSample): bool {
    const cell = this.cell;
    const guiding: f32 = cell ? cell.probability : 0;
    const choice = xOf(this.u);
    if (choice < guiding) {
      const wi = changetype<GuideCell>(cell).sample(vertex.position, choice, yOf(this.u));
      if (isBlack(wi) || !bounceAlong(vertex, wi, bounce)) return false;
    } else {
      const x = min(ALMOST_ONE, (choice - guiding) / (1 - guiding));
      const own = f32x4.replace_lane(f32x4.replace_lane(u, 0, x), 1, yOf(this.u));
      if (!sampleScattering(vertex, TransportMode.Radiance, own, bounce)) return false;
    }
    // The pdf of the mixture, over that of the vertex alone.
    let pdfRatio: f32 = 1 - guiding;
    const isRough = (bounce.lobe & (Lobe.Specular | Lobe.Subsurface)) === 0;
    if (isRough && guiding > 0) pdfRatio += changetype<GuideCell>(cell).pdf(vertex.position, bounce.wi) / bounce.pdf;
    const log = this.log;
    if (log) log.bounce(isRough ? bounce.wi : broadcast(0), bounce.pdf, pdfRatio);
    if (cell) {
      this.throughput = scale(this.throughput, 1 / pdfRatio);
      // A path that heads for bright light carries little, so plain roulette must judge only what it loses from here on.
      this.etaScale = 1 / max(maxComponent(times(this.throughput, bounce.weight)), 1e-30);
    }
    return this.acceptBounce(vertex, bounce);
  }

  arrive(vertex: Interaction): bool {
    return gatherAlongRay(this, vertex);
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
