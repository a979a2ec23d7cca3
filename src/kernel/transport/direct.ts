// Next-event estimation: the light that comes to a vertex straight from a sampled point on a light.
import { sampleLight } from '../lights/lights';
import { resampleLight } from '../lights/resampling';
import { isBlack, Spectrum, times } from '../math/vector';
import { borrow } from '../memory/scratch';
import { BsdfValue, TransportMode } from '../records/bsdf';
import { Interaction } from '../records/interaction';
import { Light, LightSample, LightTrait } from '../records/light';
import { Arrival } from '../records/walk';
import { shadowPoint } from '../shapes/spawn';
import { evaluateScattering, mediumTowards, receivingNormal } from './scattering';
import { ShadowRay } from './visibility';

/** An estimate of direct light is `value` over `sample.pdf`, times this ray's visibility and a weight under MIS. */
@unmanaged
export class DirectLight extends ShadowRay {
  /** What the vertex scatters of the sample's radiance, if nothing is in the way. */
  value: Spectrum;
  /** With which the vertex itself would sample that direction. */
  scatteringPdf: f32;
  sample: LightSample;
}

/** Whether it is one point or shines in one direction, so that only light sampling finds it. */
export function isDeltaLight(light: Light): bool {
  return (light.traits & (LightTrait.PointLike | LightTrait.Parallel)) !== 0;
}

/**
 * Chooses a light and a point on it, for a vertex on a surface or in a medium. Null if that would give nothing. It reads
 * the w of `u` only if it `resamples`.
 */
export function sampleDirectLight(vertex: Interaction, u: v128, resamples: bool = false): DirectLight | null {
  const sample = borrow<LightSample>();
  const normal = receivingNormal(vertex, vertex.wo);
  const found = resamples
    ? resampleLight(vertex.position, normal, u, sample)
    : sampleLight(vertex.position, normal, u, sample);
  return found ? connectToLight(vertex, sample) : null;
}

/** The same, for a point that is already chosen. */
export function connectToLight(vertex: Interaction, sample: LightSample): DirectLight | null {
  const wi = sample.direction;
  const scattering = borrow<BsdfValue>();
  evaluateScattering(vertex, vertex.wo, wi, TransportMode.Radiance, scattering);
  if (isBlack(scattering.value)) return null;
  const direct = borrow<DirectLight>();
  direct.setToLight(vertex.kind === Arrival.AtSurface ? shadowPoint(vertex, wi) : vertex.position, sample);
  direct.medium = mediumTowards(vertex, wi);
  direct.value = times(sample.radiance, scattering.value);
  direct.scatteringPdf = scattering.pdf;
  direct.sample = sample;
  return direct;
}
