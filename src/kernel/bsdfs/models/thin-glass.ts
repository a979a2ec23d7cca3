// Two parallel faces so close that light leaves where it came in. What is not reflected crosses the surface.

import { exp4, sinTurns } from '../../math/elementary';
import { square } from '../../math/scalar';
import { broadcast, minus, over, plus, Spectrum, scale, times, Vec3, zOf } from '../../math/vector';
import { BsdfSample, BsdfValue, Bxdf, Lobe, Material } from '../../records/bsdf';
import { BxdfKind } from '../../records/kinds.generated';
import { Surface } from '../../records/surface';
import { Texture } from '../../records/texture';
import { mirrorDirection } from '../directions';
import { refractedCosine } from '../fresnel';
import { amountAt, borrowBxdf, indexAt, spectrumAt } from '../parameters';
import { setSample } from '../samples';

@unmanaged
export class ThinGlassMaterial extends Material {
  ior: Texture;
  specular: Texture;
  transmittance: Texture;
  thickness: Texture;
  absorption: Texture;
  interference: bool;
}

/** Its `albedo` multiplies what goes through. */
@unmanaged
export class ThinGlass extends Bxdf {
  specular: Spectrum;
  /** Optical depth of going through head-on. */
  depth: Spectrum;
  ior: f32;
  thickness: f32;
  interference: bool;
}

export function lookUpThinGlass(material: ThinGlassMaterial, surface: Surface): Bxdf {
  const transmittance = spectrumAt(material.transmittance, surface);
  const pane = borrowBxdf<ThinGlass>(BxdfKind.ThinGlass, transmittance, Lobe.Specular | Lobe.Reflection, 0);
  pane.specular = spectrumAt(material.specular, surface);
  pane.ior = indexAt(material.ior, surface);
  pane.thickness = amountAt(material.thickness, surface);
  pane.depth = scale(spectrumAt(material.absorption, surface), 2 * pane.thickness);
  pane.interference = material.interference;
  return pane;
}

/** The sum over all bounces between two faces that each reflect `face` of one polarisation. */
function bothFaces(pane: ThinGlass, face: f32, refracted: f32): Spectrum {
  if (!pane.interference) return broadcast((2 * face) / (1 + face));
  // Airy's formula, at 650, 510 and 475 nm for a unit of thickness of 500 nm.
  const wavesPerUnit = f32x4(500.0 / 650.0, 500.0 / 510.0, 500.0 / 475.0, 0);
  const sine = sinTurns(scale(wavesPerUnit, pane.ior * pane.thickness * refracted));
  const reflected = scale(times(sine, sine), 4 * face);
  return over(reflected, plus(reflected, broadcast(square(1 - face) + 1e-20)));
}

function paneReflectance(pane: ThinGlass, cosine: f32, refracted: f32): Spectrum {
  if (refracted === 0) return broadcast(1);
  const across = square((cosine - pane.ior * refracted) / (cosine + pane.ior * refracted));
  const along = square((pane.ior * cosine - refracted) / (pane.ior * cosine + refracted));
  return scale(plus(bothFaces(pane, across, refracted), bothFaces(pane, along, refracted)), 0.5);
}

export function bounceThinGlass(pane: ThinGlass, wo: Vec3, sample: BsdfSample): bool {
  const weight = times(pane.specular, paneReflectance(pane, zOf(wo), refractedCosine(zOf(wo), pane.ior)));
  return setSample(sample, mirrorDirection(wo), weight, 1, Lobe.Specular | Lobe.Reflection);
}

export function evaluateThinGlass(out: BsdfValue): void {
  out.clear();
}

export function sampleThinGlass(pane: ThinGlass, wo: Vec3, sample: BsdfSample): bool {
  return bounceThinGlass(pane, wo, sample);
}

export function crossThinGlass(pane: ThinGlass, wo: Vec3): Spectrum {
  const cosine = abs<f32>(zOf(wo));
  const refracted = refractedCosine(cosine, pane.ior);
  if (refracted === 0) return broadcast(0);
  const unabsorbed = times(pane.albedo, exp4(scale(pane.depth, -1 / refracted)));
  return times(unabsorbed, minus(broadcast(1), paneReflectance(pane, cosine, refracted)));
}
