// Steps of sampling that the models with several lobes share.
import { clamp, INV_PI } from '../math/scalar';
import { dot, largest, plus, Spectrum, scale, Vec3, xOf, yOf, zOf } from '../math/vector';
import { squareToCosineHemisphere } from '../math/warp';
import { copyRecord } from '../memory/arrays';
import { borrow, mark, release } from '../memory/scratch';
import { BsdfSample, BsdfValue, Carried, Lobe } from './contract';
import { bounceHighlight, drawReflection, evaluateHighlight, Highlight } from './highlight';
import { rescaled, Scattering, setSample, setValue, shareOf, takeBounce } from './scattering';
import { bounceScattering, evaluateScattering } from './table';

/** Below this, a density's reciprocal times a value could overflow. */
const LEAST_DENSITY: f32 = 1e-20;

export function setWeighed(sample: BsdfSample, wi: Vec3, value: BsdfValue, lobe: i32): bool {
  if (!(value.density > LEAST_DENSITY)) return false;
  return setSample(sample, wi, scale(value.value, 1 / value.density), value.density, lobe);
}

/** Makes a sample of a direction that one lobe drew, with the weight and density of all lobes together. */
export function weigh(
  scattering: Scattering,
  wo: Vec3,
  wi: Vec3,
  carried: Carried,
  lobe: i32,
  sample: BsdfSample,
): bool {
  // A lobe's density leaves out the directions that it draws on the wrong side.
  if (zOf(wo) * zOf(wi) > 0 !== ((lobe & Lobe.Reflection) !== 0)) return false;
  const start = mark();
  const value = borrow<BsdfValue>();
  evaluateScattering(scattering, wo, wi, carried, value);
  const found = setWeighed(sample, wi, value, lobe);
  release(start);
  return found;
}

/** As `weigh`, for a sample of one part of `scattering`. */
export function reweigh(scattering: Scattering, wo: Vec3, carried: Carried, sample: BsdfSample): bool {
  const eta = sample.eta;
  const found = weigh(scattering, wo, sample.wi, carried, sample.lobe, sample);
  sample.eta = eta;
  return found;
}

export function sampleDiffuse(scattering: Scattering, wo: Vec3, carried: Carried, u: v128, sample: BsdfSample): bool {
  const wi = squareToCosineHemisphere(xOf(u), yOf(u));
  return weigh(scattering, wo, wi, carried, Lobe.Diffuse | Lobe.Reflection, sample);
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
  carried: Carried,
  u: v128,
  sample: BsdfSample,
): bool {
  if (highlight.roughness === 0)
    return bounceHighlight(highlight, wo, Lobe.Reflection, chance, sample) && takeBounce(sample);
  const wi = drawReflection(highlight, wo, rescaled(u, 0, chance));
  return weigh(scattering, wo, wi, carried, Lobe.Glossy | Lobe.Reflection, sample);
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
  setValue(out, plus(out.value, scale(diffuse, cosine)), chance * out.density + (1 - chance) * cosine);
}

function isSameBounce(first: BsdfSample, second: BsdfSample): bool {
  return first.lobe === second.lobe && dot(first.wi, second.wi) > 0.999999;
}

/** Joins the bounces of two parts of one material: their sum if they coincide, else the stronger. */
export function joinBounces(sample: BsdfSample, found: bool, other: BsdfSample, foundOther: bool): bool {
  if (!foundOther) return found;
  if (found && isSameBounce(sample, other)) {
    sample.weight = plus(sample.weight, other.weight);
    sample.density += other.density;
  } else if (!found || largest(other.weight) > largest(sample.weight)) copyRecord<BsdfSample>(sample, other);
  return true;
}

/** Gives a specular sample of one part of `scattering` the weight of all the parts that send light the same way. */
export function shareBounce(scattering: Scattering, wo: Vec3, carried: Carried, sample: BsdfSample): bool {
  const start = mark();
  const joint = borrow<BsdfSample>();
  const side = sample.lobe & (Lobe.Reflection | Lobe.Transmission);
  if (bounceScattering(scattering, wo, side, carried, joint) && isSameBounce(sample, joint)) {
    sample.weight = scale(joint.weight, 1 / joint.density);
    sample.density = joint.density;
  }
  release(start);
  return true;
}
