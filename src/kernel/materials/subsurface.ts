// Subsurface scattering, as one step between two points of a shape. It is the product of three factors:
//
// - At the end nearer the camera, `enteringShare`: the material's own boundary, layers and colour.
// - Between the ends, a pdf that is symmetric in them: see subsurface-exit.ts.
// - At the end nearer the light, Lambert's BRDF shaped by a smooth boundary's transmittance, with an albedo of 1.
//
// A walk from a light meets the same factors in the other order, so both kinds of walk see the same picture.
import { fresnelHeadOn } from '../bsdfs/fresnel';
import { borrowHighlight, FresnelTerm } from '../bsdfs/highlight';
import { diffusingBody } from '../bsdfs/models/plastic';
import { remapped, setDirection, setSample, setWeight } from '../bsdfs/samples';
import { clamp, INV_PI, minInt, PI } from '../math/scalar';
import {
  average,
  broadcast,
  component,
  dot,
  facing,
  isBlack,
  minLanes,
  minus,
  Spectrum,
  scale,
  Vec3,
  wOf,
  xOf,
  yOf,
  zOf,
} from '../math/vector';
import { squareToCosineHemisphere } from '../math/warp';
import { copyRecord } from '../memory/arrays';
import { borrow, mark, release } from '../memory/scratch';
import { Bsdf, BsdfSample, BsdfValue, Diffusion, Lobe, TransportMode } from '../records/bsdf';
import { Interaction } from '../records/interaction';
import { Sampler } from '../records/sampler';
import { Surface } from '../records/surface';
import { draw } from '../sampling/sampler';
import { diffusionOf, enteringShare } from './bodies';
import { attach, evaluateBsdf, sampleBsdf, shade } from './bsdf';
import { findExit, sampleSide, sidePdf } from './subsurface-exit';

/** The lobes of a sample that enters a body, and of a BSDF that has one. */
const ENTERS = Lobe.Subsurface | Lobe.Specular;

/** Bounds on the probability that a walk from a light enters a body. */
const MIN_ENTERING: f32 = 0.25;
const MAX_ENTERING: f32 = 0.75;

/** Where a walk from a light comes out. It keeps the material's `bxdf`, and of `ENTERS` it has only `Lobe.Subsurface`. */
@unmanaged
class ImportanceExit extends Bsdf {
  body: i32;
}

export function hasBody(bsdf: Bsdf): bool {
  return (bsdf.lobes & ENTERS) === ENTERS;
}

export function isImportanceExit(bsdf: Bsdf): bool {
  return (bsdf.lobes & ENTERS) === Lobe.Subsurface;
}

/** The end nearer the light, in the frame of the material's `bsdf` there. Its `wo` must be along its normal. */
function borrowRadianceExit(bsdf: Bsdf, eta: f32): Bsdf {
  const exit = borrow<Bsdf>();
  copyRecord<Bsdf>(exit, bsdf);
  const boundary = borrowHighlight(FresnelTerm.Dielectric, broadcast(0), eta);
  attach(exit, diffusingBody(boundary, broadcast(1 / (1 - fresnelHeadOn(eta))), null), broadcast(1), 1);
  // MIS needs light sampling to choose here as it does for the material itself: see `receivingNormal`.
  exit.lobes |= bsdf.lobes & Lobe.Transmission;
  return exit;
}

function borrowImportanceExit(bsdf: Bsdf, body: i32): Bsdf {
  const exit = borrow<ImportanceExit>();
  copyRecord<Bsdf>(exit, bsdf);
  exit.lobes = Lobe.Subsurface | Lobe.Diffuse | Lobe.Reflection;
  exit.body = body;
  return exit;
}

/** The pdf with which a walk of either kind that comes out of a body at this BSDF's point goes on along `wi`. */
export function leavingPdf(bsdf: Bsdf, wi: Vec3): f32 {
  return abs<f32>(dot(bsdf.normal, wi)) * INV_PI;
}

/** As `evaluateBsdf`, where `isImportanceExit`. */
export function evaluateImportanceExit(bsdf: Bsdf, wo: Vec3, wi: Vec3, out: BsdfValue): void {
  const cosine = wOf(bsdf.project(wi));
  if (cosine * wOf(bsdf.project(wo)) > 0) {
    const share = enteringShare(bsdf, changetype<ImportanceExit>(bsdf).body, wi);
    out.set(scale(share, abs<f32>(cosine) * INV_PI), leavingPdf(bsdf, wi));
  } else {
    out.clear();
  }
}

function sampleImportanceExit(vertex: Interaction, u: v128, sample: BsdfSample): bool {
  const bsdf = vertex.bsdf;
  const wi = facing(bsdf.toWorld(squareToCosineHemisphere(xOf(u), yOf(u))), facing(vertex.normal, vertex.wo));
  const value = borrow<BsdfValue>();
  evaluateImportanceExit(bsdf, vertex.wo, wi, value);
  setDirection(sample, wi, Lobe.Diffuse | Lobe.Reflection);
  return setWeight(sample, value) && !isBlack(sample.weight);
}

/** The sample by which a walk from a light enters a body: the end nearer the light, seen from there. */
function enterFromLight(vertex: Interaction, body: i32, probability: f32, sample: BsdfSample): bool {
  const start = mark();
  const exit = borrowRadianceExit(vertex.bsdf, changetype<Diffusion>(diffusionOf(vertex.bsdf, body)).eta);
  const value = borrow<BsdfValue>();
  evaluateBsdf(exit, facing(exit.normal, facing(vertex.normal, vertex.wo)), vertex.wo, TransportMode.Radiance, value);
  const weight = scale(value.value, PI / (abs<f32>(dot(vertex.wo, vertex.normal)) * probability));
  release(start);
  sample.lobeIndex = body;
  return average(weight) > 0 && setSample(sample, vertex.wo, weight, probability, ENTERS | Lobe.Reflection);
}

/**
 * As `sampleBsdf`, for a walk from a light at a BSDF with `Lobe.Subsurface`. The light takes the colour of the point
 * where it comes out, so it must enter even where the body is black and the material would never choose to. Samples of
 * the other lobes keep the material's pdf, which is the one that MIS compares.
 */
export function sampleFromLight(vertex: Interaction, u: v128, sample: BsdfSample): bool {
  const bsdf = vertex.bsdf;
  if (isImportanceExit(bsdf)) return sampleImportanceExit(vertex, u, sample);
  let bodies = 0;
  let share: f32 = 0;
  let chosen = 0;
  for (let body = 0; body < bsdf.lobeCount; body++) {
    if (!diffusionOf(bsdf, body)) continue;
    share += average(enteringShare(bsdf, body, vertex.wo));
    bodies++;
  }
  const entering = clamp(share, MIN_ENTERING, MAX_ENTERING);
  if (zOf(u) >= entering) {
    const found = sampleBsdf(bsdf, vertex.wo, TransportMode.Importance, remapped(u, entering, 1 - entering), sample);
    sample.weight = scale(sample.weight, 1 / (1 - entering));
    return found && (sample.lobe & Lobe.Subsurface) === 0;
  }
  for (let skipped = minInt((xOf(u) * (bodies as f32)) as i32, bodies - 1); ; chosen++) {
    if (diffusionOf(bsdf, chosen) && skipped-- === 0) break;
  }
  return !isBlack(bsdf.filter) && enterFromLight(vertex, chosen, entering / (bodies as f32), sample);
}

/**
 * Takes a walk that has entered a body at `from` to `to`, which may be the same record, and returns the factor for its
 * throughput. The exit's BSDF is on the scratch stack.
 *
 * Where textures make the two ends disagree on a triangle's pdf, the lower one counts and the rest of the light leaves
 * at the entry, as in the Metropolis rule. That keeps the step symmetric.
 */
export function passThroughBody(
  from: Interaction,
  body: i32,
  mode: TransportMode,
  sampler: Sampler,
  to: Interaction,
): Spectrum {
  const entered = changetype<Diffusion>(diffusionOf(from.bsdf, body));
  const u = draw(sampler);
  const choice: f32 = 3 * wOf(u);
  const channel = minInt(choice as i32, 2);
  const side = sampleSide(component(entered.width, channel), u);
  const outward = facing(from.normal, from.wo);
  const sign = dot(outward, from.normal);
  const exit = borrow<Surface>();
  let bsdf = from.bsdf;
  let pdf = sidePdf(entered.width, side);
  let diffusion = entered;
  let end: Surface = from;
  if (findExit(from, outward, side, draw(sampler), exit)) {
    exit.wavelength = from.wavelength;
    const there = shade(exit);
    const other: Diffusion | null = isBlack(there.filter) ? null : diffusionOf(there, body);
    const shared = other === entered ? pdf : other ? minLanes(pdf, sidePdf(other.width, side)) : broadcast(0);
    if ((choice - (channel as f32)) * component(pdf, channel) < component(shared, channel)) {
      bsdf = there;
      pdf = shared;
      diffusion = changetype<Diffusion>(other);
      end = exit;
    } else {
      pdf = minus(pdf, shared);
    }
  }
  if (end !== to) copyRecord<Surface>(to, end);
  to.kind = from.kind;
  to.medium = from.medium;
  to.wo = facing(bsdf.normal, scale(to.normal, sign));
  to.bsdf =
    mode === TransportMode.Radiance ? borrowRadianceExit(bsdf, diffusion.eta) : borrowImportanceExit(bsdf, body);
  // Any channel could have chosen this triangle and this end, so the mean is the pdf of the choice.
  return average(pdf) > 0 ? scale(pdf, 1 / average(pdf)) : broadcast(0);
}
