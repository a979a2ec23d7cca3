// Another model with a tint, an opacity or a black back. Only the materials that have one of these pay for them.
import { Frame } from '../../math/frame';
import { broadcast, plus, Spectrum, scale, times, Vec3, zOf } from '../../math/vector';
import { BsdfSample, Lobe, Material, Scattering } from '../../records/bsdf';
import { Surface } from '../../records/surface';
import { Texture } from '../../textures/texture';
import { borrowScattering, fractionAt, Model, spectrumAt } from '../scattering';
import { crossScattering, lookUp } from '../table';

@unmanaged
export class FilteredMaterial extends Material {
  inner: Material;
  tint: Texture | null;
  opacity: Texture | null;
  oneSided: bool;
  /** Whether `inner` lets light cross by itself. */
  innerCrossable: bool;
}

@unmanaged
export class Filtered extends Scattering {
  /** The tint times the opacity. */
  factor: Spectrum;
  inner: Scattering;
  /** 1 − opacity. */
  clear: f32;
  oneSided: bool;

  /** What multiplies the light that `inner` scatters towards `wo`. */
  factorFor(wo: Vec3): Spectrum {
    return this.oneSided && zOf(wo) < 0 ? broadcast(0) : this.factor;
  }
}

/** A record that stands for `inner`, with its colour, lobes and index. */
export function borrowWrapper<T>(kind: Model, inner: Scattering): T {
  const record = borrowScattering<T>(kind, inner.albedo, inner.lobes, inner.roughness);
  changetype<Scattering>(record).eta = inner.eta;
  changetype<Scattering>(record).sided = inner.sided;
  return record;
}

/** One that changes nothing yet. */
export function borrowFiltered<T>(kind: Model, inner: Scattering): T {
  const record = borrowWrapper<T>(kind, inner);
  const filtered = changetype<Filtered>(record);
  filtered.factor = broadcast(1);
  filtered.inner = inner;
  filtered.clear = 0;
  filtered.oneSided = false;
  return record;
}

export function opacityAt(material: FilteredMaterial, surface: Surface): f32 {
  const opacity = material.opacity;
  return opacity ? fractionAt(opacity, surface) : 1;
}

export function lookUpFiltered(material: FilteredMaterial, surface: Surface, frame: Frame): Scattering {
  const filtered = borrowFiltered<Filtered>(Model.Filtered, lookUp(material.inner, surface, frame));
  const tint = material.tint;
  const color = tint ? spectrumAt(tint, surface) : broadcast(1);
  const opacity = opacityAt(material, surface);
  filtered.albedo = times(filtered.albedo, color);
  filtered.factor = scale(color, opacity);
  filtered.clear = 1 - opacity;
  filtered.oneSided = material.oneSided && (filtered.lobes & Lobe.Transmission) === 0 && !material.innerCrossable;
  if (filtered.oneSided) filtered.sided = true;
  return filtered;
}

/** Applies the filter to a sample or a bounce of the inner model. */
export function filterSample(filtered: Filtered, wo: Vec3, sample: BsdfSample): bool {
  sample.weight = times(sample.weight, filtered.factorFor(wo));
  return true;
}

export function crossFiltered(filtered: Filtered, wo: Vec3): Spectrum {
  return plus(broadcast(filtered.clear), times(filtered.factor, crossScattering(filtered.inner, wo)));
}
