// The `whitted` integrator's material. It reads the parameters; the other integrators see only their physical kin.
import { broadcast, Spectrum } from '../../math/vector';
import { Bsdf, Material, Scattering } from '../../records/bsdf';
import { Surface } from '../../records/surface';
import { Texture } from '../../textures/texture';
import { borrowHighlight, FresnelTerm } from '../highlight';
import { amountAt, Model, spectrumAt } from '../scattering';
import { dielectricOf } from './dielectric';
import { borrowFiltered, Filtered } from './filtered';
import { mixOf } from './mix';
import { phongOf } from './phong';

@unmanaged
export class BlinnPhongMaterial extends Material {
  albedo: Texture;
  specular: Texture;
  exponent: Texture;
  ambient: Texture;
  glow: Texture;
  dissolve: f32;
  ior: f32;
}

/** It scatters as its `inner` model does. */
@unmanaged
export class BlinnPhong extends Filtered {
  diffuse: Spectrum;
  specular: Spectrum;
  ambient: Spectrum;
  glow: Spectrum;
  exponent: f32;
  dissolve: f32;
  ior: f32;
}

export function lookUpBlinnPhong(material: BlinnPhongMaterial, surface: Surface): Scattering {
  const diffuse = spectrumAt(material.albedo, surface);
  const specular = spectrumAt(material.specular, surface);
  const exponent = amountAt(material.exponent, surface);
  // The half vector turns half as far as the reflection, so the same lobe takes a quarter of the exponent.
  let kin: Scattering = phongOf(diffuse, specular, 0.25 * exponent, true);
  if (material.dissolve < 1) {
    const glass = dielectricOf(borrowHighlight(FresnelTerm.Dielectric, broadcast(1), material.ior), broadcast(1));
    kin = mixOf(glass, kin, material.dissolve);
  }
  const model = borrowFiltered<BlinnPhong>(Model.BlinnPhong, kin);
  model.diffuse = diffuse;
  model.specular = specular;
  model.ambient = spectrumAt(material.ambient, surface);
  model.glow = spectrumAt(material.glow, surface);
  model.exponent = exponent;
  model.dissolve = material.dissolve;
  model.ior = material.ior;
  return model;
}

/** The parameters at the shaded point, before tint and opacity; null for any other material. */
export function blinnPhongOf(bsdf: Bsdf): BlinnPhong | null {
  let scattering = bsdf.scattering;
  if (scattering.kind === Model.Filtered) scattering = changetype<Filtered>(scattering).inner;
  return scattering.kind === Model.BlinnPhong ? changetype<BlinnPhong>(scattering) : null;
}
