// What the clear coat and the sheen leave to the lobes below them: all but their albedo.
import { lerp, max, safeSqrt } from '../../math/scalar';
import { dot, Vec3, vec3, xOf, yOf } from '../../math/vector';
import { coordinatesOf } from '../albedo-table';
import { lossAndCosine } from '../facet-albedo';
import { schlickWeight } from '../fresnel';
import { Clearcoat, Principled } from './records';

/** The reflectance of an index of 1.5. */
export const CLEARCOAT_HEAD_ON: f32 = 0.04;

function coatAlbedo(coat: Clearcoat, cosine: f32): f32 {
  const alpha = coat.top.roughness;
  if (alpha === 0) return lerp(CLEARCOAT_HEAD_ON, 1, schlickWeight(cosine));
  const pair = lossAndCosine(coat.mirror, coordinatesOf(cosine, alpha * safeSqrt(1 - cosine * cosine), 0, alpha));
  return (1 - xOf(pair)) * lerp(CLEARCOAT_HEAD_ON, 1, schlickWeight(yOf(pair)));
}

export function belowCoat(model: Principled, w: Vec3): f32 {
  const coat = model.coat;
  return coat ? 1 - coat.weight * coatAlbedo(coat, abs<f32>(dot(w, model.coatNormal))) : 1;
}

export function belowSheen(model: Principled, w: Vec3): f32 {
  const sheen = model.sheen;
  return sheen ? max(0, 1 - sheen.weight * xOf(sheen.albedos(w))) : 1;
}

function belowCoatAt(model: Principled, cosine: f32): f32 {
  const coat = model.coat;
  return coat ? 1 - coat.weight * coatAlbedo(coat, cosine) : 1;
}

function belowSheenAt(model: Principled, cosine: f32): f32 {
  return belowSheen(model, vec3(safeSqrt(1 - cosine * cosine), 0, cosine));
}

/** What passes both layers at a cosine to their normal. */
export function belowCover(model: Principled, cosine: f32): f32 {
  return belowCoatAt(model, cosine) * belowSheenAt(model, cosine);
}

/** What the layers take together over the sum of what each would take alone, at an angle where they take much. */
export function layerOverlap(model: Principled): f32 {
  const coat = belowCoatAt(model, 0.2);
  const sheen = belowSheenAt(model, 0.2);
  return (1 - coat * sheen) / max(1e-6, 2 - coat - sheen);
}
