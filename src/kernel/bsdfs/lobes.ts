// Steps of sampling that the models with several lobes share.
import { clamp, INV_PI } from '../math/scalar';
import { dot, maxComponent, plus, Spectrum, scale, Vec3, xOf, yOf, zOf } from '../math/vector';
import { squareToCosineHemisphere } from '../math/warp';
import { copyRecord } from '../memory/arrays';
import { borrow, mark, release } from '../memory/scratch';
import { BsdfSample, BsdfValue, Lobe, Scattering, TransportMode } from '../records/bsdf';
import { bounceHighlight, drawReflection, evaluateHighlight, Highlight } from './highlight';
import { rescaled, setSample, setValue, shareOf, takeBounce } from './scattering';
import { bounceScattering, evaluateScattering } from './table';

/** Below this, a pdf's reciprocal times a value could overflow. */
const MIN_PDF: f32 = 1e-20;

export function setWeighed(sample: BsdfSample, wi: Vec3, value: BsdfValue, lobe: i32): bool {
  if (!(value.pdf > MIN_PDF)) return false;
  return setSample(sample, wi, scale(value.value, 1 / value.pdf), value.pdf, lobe);
}

/** Makes a sample of a direction that one lobe drew, with the weight and pdf of all lobes together. */
export function weigh(
  scattering: Scattering,
  wo: Vec3,
  wi: Vec3,
  mode: TransportMode,
  lobe: i32,
  sample: BsdfSample,
): bool {
  // A lobe's pdf leaves out the directions that it draws on the wrong side.
  if (zOf(wo) * zOf(wi) > 0 !== ((lobe & Lobe.Reflection) !== 0)) return false;
  const start = mark();
  const value = borrow<BsdfValue>();
  evaluateScattering(scattering, wo, wi, mode, value);
  const found = setWeighed(sample, wi, value, lobe);
  release(start);
  return found;
}

/** As `weigh`, for a sample of one part of `scattering`. */
export function reweigh(scattering: Scattering, wo: Vec3, mode: TransportMode, sample: BsdfSample): bool {
  const eta = sample.eta;
  const found = weigh(scattering, wo, sample.wi, mode, sample.lobe, sample);
  sample.eta = eta;
  return found;
}

export function sampleDiffuse(
  scattering: Scattering,
  wo: Vec3,
  mode: TransportMode,
  u: v128,
  sample: BsdfSample,
): bool {
  const wi = squareToCosineHemisphere(xOf(u), yOf(u));
  return weigh(scattering, wo, wi, mode, Lobe.Diffuse | Lobe.Reflection, sample);
}

/** How often to sample a highlight rather than what is under it, given estimates of what each reflects. */
export function highlightChance(highlight: f32, base: f32): f32 {
  // A highlight is far brighter than its albedo where it mirrors a light, and an estimate may be wrong about 0.
  return highlight > 0 && base > 0 ? clamp(shareOf(2 * highlight, base), 0.1, 0.95) : shareOf(highlight, base);
}

/** Samples the highlight of `scattering`, which `u.z` has chosen by being below `chance`. */
export function sampleHighlight(
  scattering: Scattering,
  highlight: Highlight,
  chance: f32,
  wo: Vec3,
  mode: TransportMode,
  u: v128,
  sample: BsdfSample,
): bool {
  if (highlight.roughness === 0)
    return bounceHighlight(highlight, wo, Lobe.Reflection, chance, sample) && takeBounce(sample);
  const wi = drawReflection(highlight, wo, rescaled(u, 0, chance));
  return weigh(scattering, wo, wi, mode, Lobe.Glossy | Lobe.Reflection, sample);
}

/** A highlight that is sampled with `chance`, plus a cosine-sampled lobe whose BRDF is `diffuse` over π. */
export function evaluateOverDiffuse(
  highlight: Highlight,
  chance: f32,
  diffuse: Spectrum,
  wo: Vec3,
  wi: Vec3,
  out: BsdfValue,
): void {
  evaluateHighlight(highlight, wo, wi, out);
  const cosine = zOf(wi) * INV_PI;
  setValue(out, plus(out.value, scale(diffuse, cosine)), chance * out.pdf + (1 - chance) * cosine);
}

function isSameBounce(first: BsdfSample, second: BsdfSample): bool {
  return first.lobe === second.lobe && dot(first.wi, second.wi) > 0.999999;
}

/** Joins the bounces of two parts of one material: their sum if they coincide, else the stronger. */
export function joinBounces(sample: BsdfSample, found: bool, other: BsdfSample, foundOther: bool): bool {
  if (!foundOther) return found;
  if (found && isSameBounce(sample, other)) {
    sample.weight = plus(sample.weight, other.weight);
    sample.pdf += other.pdf;
  } else if (!found || maxComponent(other.weight) > maxComponent(sample.weight)) copyRecord<BsdfSample>(sample, other);
  return true;
}

/** Gives a specular sample of one part of `scattering` the weight of all the parts that send light the same way. */
export function shareBounce(scattering: Scattering, wo: Vec3, mode: TransportMode, sample: BsdfSample): bool {
  const start = mark();
  const joint = borrow<BsdfSample>();
  const side = sample.lobe & (Lobe.Reflection | Lobe.Transmission);
  if (bounceScattering(scattering, wo, side, mode, joint) && isSameBounce(sample, joint)) {
    sample.weight = scale(joint.weight, 1 / joint.pdf);
    sample.pdf = joint.pdf;
  }
  release(start);
  return true;
}
