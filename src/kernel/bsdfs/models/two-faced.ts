// One model on the front of an opaque sheet and another on its back. Each sees its side as the front. What either
// would transmit is absorbed, as the two would disagree about it.
import { Frame } from '../../math/frame';
import { max } from '../../math/scalar';
import { mix, Vec3, zOf } from '../../math/vector';
import { BsdfSample, BsdfValue, Lobe, Material, Scattering, TransportMode } from '../../records/bsdf';
import { Surface } from '../../records/surface';
import { borrowScattering, flippedWith, Model, setNothing } from '../scattering';
import { bounceScattering, evaluateScattering, lookUp, sampleScattering } from '../table';

@unmanaged
export class TwoFacedMaterial extends Material {
  front: Material;
  back: Material;
}

@unmanaged
export class TwoFaced extends Scattering {
  front: Scattering;
  back: Scattering;

  faceTowards(wo: Vec3): Scattering {
    return zOf(wo) < 0 ? this.back : this.front;
  }
}

export function lookUpTwoFaced(material: TwoFacedMaterial, surface: Surface, frame: Frame): Scattering {
  const front = lookUp(material.front, surface, frame);
  const back = lookUp(material.back, surface, frame);
  const lobes = (front.lobes | back.lobes) & ~Lobe.Transmission;
  const roughness = max(front.roughness, back.roughness);
  const sheet = borrowScattering<TwoFaced>(Model.TwoFaced, mix(front.albedo, back.albedo, 0.5), lobes, roughness);
  sheet.sided = true;
  sheet.front = front;
  sheet.back = back;
  return sheet;
}

export function evaluateTwoFaced(sheet: TwoFaced, wo: Vec3, wi: Vec3, mode: TransportMode, out: BsdfValue): void {
  if (zOf(wo) * zOf(wi) <= 0) setNothing(out);
  else evaluateScattering(sheet.faceTowards(wo), flippedWith(wo, wo), flippedWith(wi, wo), mode, out);
}

/** Turns a face's sample or bounce back to the side of `wo`. */
function keepReflection(wo: Vec3, sample: BsdfSample): bool {
  sample.wi = flippedWith(sample.wi, wo);
  return (sample.lobe & (Lobe.Reflection | Lobe.Subsurface)) !== 0;
}

export function sampleTwoFaced(sheet: TwoFaced, wo: Vec3, mode: TransportMode, u: v128, sample: BsdfSample): bool {
  return sampleScattering(sheet.faceTowards(wo), flippedWith(wo, wo), mode, u, sample) && keepReflection(wo, sample);
}

export function bounceTwoFaced(sheet: TwoFaced, wo: Vec3, side: Lobe, mode: TransportMode, sample: BsdfSample): bool {
  const face = sheet.faceTowards(wo);
  return bounceScattering(face, flippedWith(wo, wo), side, mode, sample) && keepReflection(wo, sample);
}
