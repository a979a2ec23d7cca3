// A guided bounce is drawn from the learnt lobes or from the BSDF, and weighted by the pdf of the two together.
// The weights against light sampling stay those of the BSDF alone: they still sum to 1, they cost no look at the lobes,
// and what is learnt is just the light that shadow rays leave.

import { evaluateBsdf, sampleBsdf } from '../../materials/bsdf';
import { ALMOST_ONE, clamp, max, maxInt, min } from '../../math/scalar';
import { average, dot, isBlack, maxComponent, Spectrum, scale, times, Vec3, xOf, yOf, zOf } from '../../math/vector';
import { evaluatePhase, samplePhase } from '../../media/phase';
import { Slice } from '../../memory/arrays';
import { borrow, borrowSlice } from '../../memory/scratch';
import { Bsdf, BsdfSample, BsdfValue, Lobe, TransportMode } from '../../records/bsdf';
import { Flight } from '../../records/medium';
import { Surface } from '../../records/surface';
import { task } from '../../records/task';
import { Walk } from '../../records/walk';
import { cellAt, Facing, facingOf, GuideCell, GuideField } from './field';
import { AimedLobes } from './mixture';
import { Trail } from './trail';

/** A glossy lobe narrower than this is its own best guide. */
const MIN_ROUGHNESS: f32 = 0.15;
// For a bounce that would bring a relative error of 1. The first is the larger, so only a path that is safe splits.
const SURVIVAL_PER_ERROR: f32 = 1.5;
const BRANCHES_PER_ERROR: f32 = 1;
/** A cell may be dark only because its rare, bright paths are yet to be found. */
const MIN_SURVIVAL: f32 = 0.3;
const MAX_BRANCHES: f32 = 32;

/** What a guided path knows at its current vertex. */
@unmanaged
export class PathGuide extends AimedLobes {
  position: Vec3;
  /** The path's radiance so far. */
  gathered: Spectrum;
  /** Null before the first iteration. */
  field: GuideField | null;
  /** Set on training paths. */
  trail: Trail | null;
  /** Null where nothing has been learnt. */
  cell: GuideCell | null;
  /** `Facing.End` at a vertex that is not guided. */
  facing: Facing;
  /** That the bounce is drawn from the lobes. */
  chance: f32;
  /** What the pixel is expected to be; 0 until the first cell tells. */
  brightness: f32;
  /** Into how many the path may still split. */
  branchesLeft: f32;

  arrive(position: Vec3, facing: Facing, gathered: Spectrum): void {
    const trail = this.trail;
    if (trail) trail.arrive(position);
    const field = this.field;
    const coordinates = borrowSlice<v128>(1);
    coordinates.set(0, position);
    const cell = field && facing !== Facing.End ? cellAt(field, facing, changetype<Slice<f32>>(coordinates)) : null;
    this.position = position;
    this.gathered = gathered;
    this.facing = facing;
    this.cell = cell;
    this.chance = cell ? cell.chance : 0;
  }

  /**
   * How many bounces to draw here: none ends the path, and several split it. On average it is in proportion to the
   * error that one bounce would bring the pixel (Rath et al. 2022). It shares the walk's throughput among them.
   */
  branches(walk: Walk, u: f32): i32 {
    const cell = this.cell;
    if (!cell) return 1;
    const throughput = average(walk.throughput);
    if (this.brightness === 0) this.brightness = average(this.gathered) + throughput * cell.mean;
    const stake = throughput / this.brightness;
    const survival = clamp(SURVIVAL_PER_ERROR * stake * cell.rootMeanSquare, MIN_SURVIVAL, 1);
    const expected = survival * clamp(BRANCHES_PER_ERROR * stake * cell.deviation, 1, this.branchesLeft);
    const branches = maxInt(0, ceil<f32>(expected - u) as i32);
    if (branches > 1) this.branchesLeft = max(1, this.branchesLeft / (branches as f32));
    walk.throughput = scale(walk.throughput, 1 / (survival < 1 ? expected : (branches as f32)));
    return branches;
  }

  /** As `sampleBsdf`. The sample's weight and pdf are the BSDF's own; the walk's throughput makes up the difference. */
  bounceOff(surface: Surface, bsdf: Bsdf, wo: Vec3, walk: Walk, u: v128, bounce: BsdfSample): bool {
    if (this.chance > 0) this.aim(changetype<GuideCell>(this.cell), this.position);
    if (zOf(u) < this.chance) {
      if (!bounceAlong(this.sample(zOf(u), xOf(u), yOf(u)), surface, bsdf, wo, bounce)) return false;
    } else {
      const lobeChoice = min(ALMOST_ONE, (zOf(u) - this.chance) / (1 - this.chance));
      if (!sampleBsdf(bsdf, wo, TransportMode.Radiance, f32x4.replace_lane(u, 2, lobeChoice), bounce)) return false;
    }
    if (this.facing === Facing.End) return true;
    if (bounce.lobe & (Lobe.Specular | Lobe.Subsurface))
      walk.throughput = scale(walk.throughput, 1 / (1 - this.chance));
    else this.leave(walk, bounce.wi, bounce.pdf);
    this.spare(walk, times(walk.throughput, bounce.weight));
    return true;
  }

  /** As `samplePhase`, likewise. */
  bounceIn(flight: Flight, wo: Vec3, walk: Walk, u: v128): Vec3 {
    if (this.chance > 0) this.aim(changetype<GuideCell>(this.cell), this.position);
    const wi =
      zOf(u) < this.chance
        ? this.sample(zOf(u), xOf(u), yOf(u))
        : samplePhase(flight.phase, flight.g, wo, xOf(u), yOf(u));
    this.leave(walk, wi, evaluatePhase(flight.phase, flight.g, wo, wi));
    this.spare(walk, walk.throughput);
    return wi;
  }

  private leave(walk: Walk, direction: Vec3, ownPdf: f32): void {
    const preference: f32 = this.chance > 0 ? 1 - this.chance + this.pdf(direction) / ownPdf : 1;
    const trail = this.trail;
    const sample = trail ? trail.leave(this.position, direction, this.gathered) : null;
    if (sample) {
      sample.throughput = average(walk.throughput);
      sample.ownRadiance = preference / sample.throughput;
      sample.ownPdf = ownPdf;
      sample.facing = this.facing as f32;
    }
    walk.throughput = scale(walk.throughput, 1 / preference);
  }

  /** A path that heads for bright light carries little, so plain roulette must judge only what it loses from here on. */
  private spare(walk: Walk, throughput: Spectrum): void {
    if (this.cell) walk.etaScale = 1 / max(maxComponent(throughput), 1e-30);
  }
}

/** Fills in `bounce` as if the BSDF had drawn `wi`. False if it never would. */
function bounceAlong(wi: Vec3, surface: Surface, bsdf: Bsdf, wo: Vec3, bounce: BsdfSample): bool {
  const reflects = dot(wi, surface.normal) * dot(wo, surface.normal) > 0;
  if (!reflects && (bsdf.lobes & Lobe.Transmission) === 0) return false;
  const scattering = borrow<BsdfValue>();
  evaluateBsdf(bsdf, wo, wi, TransportMode.Radiance, scattering);
  if (!(scattering.pdf > 1e-20) || isBlack(scattering.value)) return false;
  bounce.wi = wi;
  bounce.weight = scale(scattering.value, 1 / scattering.pdf);
  bounce.pdf = scattering.pdf;
  bounce.eta = reflects ? 1 : dot(wo, surface.normal) > 0 ? bsdf.eta : 1 / bsdf.eta;
  bounce.lobe = Lobe.Glossy | (reflects ? Lobe.Reflection : Lobe.Transmission);
  return true;
}

/** The tree that guides a surface, if any does. `side` is as `receivingSide` gives it. */
export function facingFor(bsdf: Bsdf, side: Vec3): Facing {
  const isRough = bsdf.roughness >= MIN_ROUGHNESS && (bsdf.lobes & (Lobe.Diffuse | Lobe.Glossy)) !== 0;
  return isRough ? facingOf(side) : Facing.End;
}

/** A guide by the batch's field. A path with a `trail` does not split. */
export function borrowGuide(trail: Trail | null): PathGuide {
  const guide = borrow<PathGuide>();
  guide.field = task.sharedBytes > 0 ? changetype<GuideField>(task.shared) : null;
  guide.trail = trail;
  guide.brightness = 0;
  guide.branchesLeft = trail ? 1 : MAX_BRANCHES;
  return guide;
}
