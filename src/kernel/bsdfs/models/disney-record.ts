// The parameters of the principled BSDF (Burley 2012 and 2015), and the lobes that they come to.
import { lerp, max, square } from '../../math/scalar';
import { broadcast, isBlack, luminance, mix, Spectrum, scale, times } from '../../math/vector';
import { Diffusion, Lobe, Material, Scattering } from '../../records/bsdf';
import { Surface } from '../../records/surface';
import { Texture } from '../../textures/texture';
import { bodyColorAt, lookUpDiffusion, SubsurfaceParameters } from '../diffusion';
import { FacetDistribution } from '../facets';
import { borrowHighlight, FresnelTerm, Highlight, tangentAt } from '../highlight';
import { isMatched } from '../refraction';
import { amountAt, borrowScattering, fractionAt, indexAt, Model, spectrumAt } from '../scattering';
import { coupledColor } from './glossy';

@unmanaged
export class DisneyMaterial extends Material {
  albedo: Texture;
  metallic: Texture;
  roughness: Texture;
  ior: Texture;
  specular: Texture;
  specularTint: Texture;
  anisotropy: Texture;
  tangentMap: Texture | null;
  tangentAngle: Texture | null;
  sheen: Texture;
  sheenTint: Texture;
  clearcoat: Texture;
  clearcoatGloss: Texture;
  transmission: Texture;
  transmissionRoughness: Texture | null;
  subsurface: SubsurfaceParameters | null;
  thin: bool;
  lambertian: bool;
}

/** Its `albedo` is the base colour. The other colours include their lobes' weights. */
@unmanaged
export class Disney extends Scattering {
  diffuse: Spectrum;
  sheen: Spectrum;
  transmittance: Spectrum;
  /** The dielectric's reflection. The metal's has the same facets. */
  highlight: Highlight;
  clearcoat: Highlight | null;
  /** The facets of the transmission, if there is any. */
  glass: Highlight | null;
  /** If set, it takes the place of the diffuse lobe. */
  diffusion: Diffusion | null;
  metallic: f32;
  perceptualRoughness: f32;
  clearcoatWeight: f32;
  thin: bool;
  lambertian: bool;
}

const CLEARCOAT_HEAD_ON: f32 = 0.04;

function shapeFacets(facets: Highlight, roughness: f32, material: DisneyMaterial, surface: Surface): void {
  const aspect = sqrt<f32>(1 - 0.9 * fractionAt(material.anisotropy, surface));
  const tangent = tangentAt(material.tangentMap, material.tangentAngle, surface);
  facets.shape(FacetDistribution.Ggx, square(roughness) / aspect, square(roughness) * aspect, tangent);
}

function lookUpClearcoat(disney: Disney, material: DisneyMaterial, surface: Surface): void {
  disney.clearcoat = null;
  disney.clearcoatWeight = 0.25 * amountAt(material.clearcoat, surface);
  if (disney.clearcoatWeight === 0) return;
  const clearcoat = borrowHighlight(FresnelTerm.Schlick, broadcast(CLEARCOAT_HEAD_ON), 1);
  const alpha = lerp(0.1, 0.001, fractionAt(material.clearcoatGloss, surface));
  clearcoat.shape(FacetDistribution.Berry, alpha, alpha, f32x4(1, 0, 0, 0));
  disney.clearcoat = clearcoat;
  disney.lobes |= Lobe.Glossy;
  disney.roughness = max(disney.roughness, alpha);
}

function lookUpGlass(disney: Disney, weight: f32, material: DisneyMaterial, surface: Surface): void {
  disney.glass = null;
  if (weight === 0) return;
  const eta = disney.highlight.eta;
  const glass = borrowHighlight(FresnelTerm.Dielectric, broadcast(1), eta);
  const own = material.transmissionRoughness;
  if (disney.thin || !isMatched(eta))
    shapeFacets(glass, own ? fractionAt(own, surface) : disney.perceptualRoughness, material, surface);
  disney.glass = glass;
  // A solid is passed through twice.
  disney.transmittance = scale(disney.thin ? disney.albedo : f32x4.sqrt(disney.albedo), weight);
  if (disney.thin && glass.roughness === 0) return;
  disney.sided = true;
  disney.lobes |= glass.lobe() | Lobe.Transmission;
  disney.roughness = max(disney.roughness, glass.roughness);
  if (!disney.thin) disney.eta = eta;
}

function lookUpBody(disney: Disney, weight: f32, material: DisneyMaterial, surface: Surface): void {
  const subsurface = material.subsurface;
  const color = subsurface ? bodyColorAt(subsurface, surface, disney.albedo) : disney.albedo;
  disney.diffuse = scale(color, weight);
  disney.diffusion = null;
  if (subsurface && weight > 0) disney.diffusion = lookUpDiffusion(subsurface, surface, color, disney.highlight.eta);
  if (disney.diffusion) disney.lobes |= Lobe.Subsurface | Lobe.Specular;
  else if (disney.lambertian) disney.diffuse = coupledColor(disney.highlight, disney.diffuse);
  if (!isBlack(disney.sheen) || (weight > 0 && !disney.diffusion)) disney.lobes |= Lobe.Diffuse;
  if (disney.lobes & (Lobe.Diffuse | Lobe.Subsurface)) disney.roughness = 1;
}

export function lookUpDisney(material: DisneyMaterial, surface: Surface): Scattering {
  const base = spectrumAt(material.albedo, surface);
  const hue = luminance(base) > 0 ? scale(base, 1 / luminance(base)) : broadcast(1);
  const specular = times(
    spectrumAt(material.specular, surface),
    mix(broadcast(1), hue, fractionAt(material.specularTint, surface)),
  );
  const highlight = borrowHighlight(FresnelTerm.Dielectric, specular, indexAt(material.ior, surface));
  const roughness = fractionAt(material.roughness, surface);
  shapeFacets(highlight, roughness, material, surface);

  const disney = borrowScattering<Disney>(Model.Disney, base, highlight.lobe(), highlight.roughness);
  disney.highlight = highlight;
  disney.metallic = fractionAt(material.metallic, surface);
  disney.perceptualRoughness = roughness;
  disney.thin = material.thin;
  disney.lambertian = material.lambertian;
  const dielectric: f32 = 1 - disney.metallic;
  const sheenColor = mix(broadcast(1), hue, fractionAt(material.sheenTint, surface));
  disney.sheen = scale(times(spectrumAt(material.sheen, surface), sheenColor), dielectric);
  const transmission = fractionAt(material.transmission, surface);
  lookUpClearcoat(disney, material, surface);
  lookUpGlass(disney, dielectric * transmission, material, surface);
  lookUpBody(disney, dielectric * (1 - transmission), material, surface);
  return disney;
}
