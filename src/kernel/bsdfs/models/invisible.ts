// A surface that scatters nothing. Light passes straight through it or, if it is black, is absorbed.
import { broadcast, Spectrum } from '../../math/vector';
import { BsdfValue, Bxdf, Lobe, Material } from '../../records/bsdf';
import { BxdfKind } from '../../records/kinds.generated';
import { borrowBxdf } from '../parameters';

export function invisibleOf(transmittance: f32): Bxdf {
  return borrowBxdf<Bxdf>(BxdfKind.Invisible, broadcast(transmittance), Lobe.None, 0);
}

export function lookUpInvisible(material: Material): Bxdf {
  return invisibleOf(material.crossable ? 1 : 0);
}

export function evaluateInvisible(out: BsdfValue): void {
  out.clear();
}

export function sampleInvisible(): bool {
  return false;
}

export function crossInvisible(bxdf: Bxdf): Spectrum {
  return bxdf.albedo;
}
