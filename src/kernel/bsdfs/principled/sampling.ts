// How the principled BSDF chooses a lobe, and a direction in the remainder or the sheen.
import { clamp, INV_PI, INV_TWO_PI, lerp, max, safeSqrt } from '../../math/scalar';
import { average, maxComponent, scale, Vec3, xOf, yOf, zOf } from '../../math/vector';
import { polarDirection, squareToCosineHemisphere } from '../../math/warp';
import { Lobe } from '../../records/bsdf';
import { Principled } from './records';
import { Albedos } from './remainder';

/** The pdf near the horizon is at most 1 over this, per unit of the cosine. */
const GRAZING_SLOPE: f32 = 0.2;
/** A rough highlight is sampled as if it had at least this albedo, since its Fresnel term is an estimate. */
const MIN_HIGHLIGHT: f32 = 1e-3;

function highlightWeight(model: Principled, albedos: Albedos): f32 {
  if (!model.hasHighlight()) return 0;
  const albedo = max(average(albedos.fresnel) * (1 - albedos.loss), MIN_HIGHLIGHT) * albedos.belowCover();
  if ((model.lobes & Lobe.Diffuse) === 0) return albedo;
  // As in `highlightProbability`, a highlight over a diffuse base deserves more than its albedo.
  const base = average(albedos.reflected);
  return max(albedo, clamp(2 * albedo, 0.1 * base, base));
}

function transmissionWeight(model: Principled, albedos: Albedos): f32 {
  const glass = model.glass;
  // The glass's samples cover part of what it loses, so it deserves more than its albedo.
  if (glass) return glass.weight * max(0.25, maxComponent(glass.refractionColor));
  if (model.sheetLobe === Lobe.None) return 0;
  const passed: f32 = model.hasRoughSheet()
    ? (1 - albedos.dielectricFresnel) * (1 - albedos.loss)
    : albedos.belowHighlight;
  return average(model.sheet) * passed;
}

/**
 * The probabilities of sampling, by lane: the highlight; the glass, with its own reflection, or the sheet; the
 * reflected remainder with the sheen; and the transmitted remainder.
 */
export function pmfOf(model: Principled, albedos: Albedos): v128 {
  const highlight = highlightWeight(model, albedos);
  const transmission = transmissionWeight(model, albedos) * albedos.belowCover();
  const reflected = average(albedos.reflected) + albedos.sheen;
  const transmitted = average(albedos.transmitted);
  const total = highlight + transmission + reflected + transmitted;
  return scale(f32x4(highlight, transmission, reflected, transmitted), total > 1e-20 ? 1 / total : 0);
}

/** A direction with z above 0: by the cosine, or with a cosine that is quadratic in `u.x`. */
export function sampleBroad(model: Principled, u: v128): Vec3 {
  if (zOf(u) >= model.grazingShare) return squareToCosineHemisphere(xOf(u), yOf(u));
  const cosine = xOf(u) * lerp(GRAZING_SLOPE, 1, xOf(u));
  return polarDirection(cosine, safeSqrt(1 - cosine * cosine), yOf(u));
}

export function broadPdf(model: Principled, cosine: f32): f32 {
  if (model.grazingShare === 0) return cosine * INV_PI;
  const grazing = INV_TWO_PI / sqrt<f32>(GRAZING_SLOPE * GRAZING_SLOPE + 4 * (1 - GRAZING_SLOPE) * cosine);
  return lerp(cosine * INV_PI, grazing, model.grazingShare);
}
