import { Frame } from '../../math/frame';
import { lerp, max } from '../../math/scalar';
import { average, mix, Spectrum, scale, Vec3, zOf } from '../../math/vector';
import { borrow, mark, release } from '../../memory/scratch';
import { BsdfSample, BsdfValue, Lobe, Material, Scattering, TransportMode } from '../../records/bsdf';
import { Surface } from '../../records/surface';
import { Texture } from '../../textures/texture';
import { joinBounces, reweigh, shareBounce } from '../lobes';
import { borrowScattering, fractionAt, Model, rescaled, setValue, shareOf } from '../scattering';
import { bounceScattering, crossScattering, evaluateScattering, lookUp, sampleScattering } from '../table';

@unmanaged
export class MixMaterial extends Material {
  first: Material;
  second: Material;
  ratio: Texture;
}

@unmanaged
export class Mix extends Scattering {
  first: Scattering;
  second: Scattering;
  /** The share of `second` in the value, and in the samples. */
  ratio: f32;
  chance: f32;
}

/** About how much a model scatters. Its `albedo` misses highlights, so no model with lobes counts as black. */
export function strengthOf(scattering: Scattering): f32 {
  return scattering.lobes === 0 ? 0 : max(average(scattering.albedo), 0.1);
}

export function mixOf(first: Scattering, second: Scattering, ratio: f32): Scattering {
  const albedo = mix(first.albedo, second.albedo, ratio);
  const blend = borrowScattering<Mix>(
    Model.Mix,
    albedo,
    first.lobes | second.lobes,
    max(first.roughness, second.roughness),
  );
  blend.eta = first.eta === 1 || (second.eta !== 1 && ratio > 0.5) ? second.eta : first.eta;
  blend.sided = first.sided || second.sided;
  blend.first = first;
  blend.second = second;
  blend.ratio = ratio;
  blend.chance = shareOf(ratio * strengthOf(second), (1 - ratio) * strengthOf(first));
  return blend;
}

export function lookUpMix(material: MixMaterial, surface: Surface, frame: Frame): Scattering {
  const ratio = fractionAt(material.ratio, surface);
  if (ratio === 0) return lookUp(material.first, surface, frame);
  if (ratio === 1) return lookUp(material.second, surface, frame);
  return mixOf(lookUp(material.first, surface, frame), lookUp(material.second, surface, frame), ratio);
}

export function evaluateMix(blend: Mix, wo: Vec3, wi: Vec3, mode: TransportMode, out: BsdfValue): void {
  evaluateScattering(blend.first, wo, wi, mode, out);
  const value = out.value;
  const pdf = out.pdf;
  evaluateScattering(blend.second, wo, wi, mode, out);
  setValue(out, mix(value, out.value, blend.ratio), lerp(pdf, out.pdf, blend.chance));
}

export function sampleMix(blend: Mix, wo: Vec3, mode: TransportMode, u: v128, sample: BsdfSample): bool {
  const second = zOf(u) < blend.chance;
  const chance: f32 = second ? blend.chance : 1 - blend.chance;
  const rest = rescaled(u, second ? 0 : blend.chance, chance);
  if (!sampleScattering(second ? blend.second : blend.first, wo, mode, rest, sample)) return false;
  if ((sample.lobe & Lobe.Specular) === 0) return reweigh(blend, wo, mode, sample);
  sample.weight = scale(sample.weight, (second ? blend.ratio : 1 - blend.ratio) / chance);
  sample.pdf *= chance;
  return (blend.first.lobes & blend.second.lobes & Lobe.Specular) === 0 || shareBounce(blend, wo, mode, sample);
}

function bouncePart(
  part: Scattering,
  share: f32,
  chance: f32,
  wo: Vec3,
  side: Lobe,
  mode: TransportMode,
  sample: BsdfSample,
): bool {
  if (!bounceScattering(part, wo, side, mode, sample)) return false;
  sample.weight = scale(sample.weight, share);
  sample.pdf *= chance;
  return sample.pdf > 0;
}

export function bounceMix(blend: Mix, wo: Vec3, side: Lobe, mode: TransportMode, sample: BsdfSample): bool {
  const start = mark();
  const other = borrow<BsdfSample>();
  const first = bouncePart(blend.first, 1 - blend.ratio, 1 - blend.chance, wo, side, mode, sample);
  const second = bouncePart(blend.second, blend.ratio, blend.chance, wo, side, mode, other);
  const found = joinBounces(sample, first, other, second);
  release(start);
  return found;
}

export function crossMix(blend: Mix, wo: Vec3): Spectrum {
  return mix(crossScattering(blend.first, wo), crossScattering(blend.second, wo), blend.ratio);
}
