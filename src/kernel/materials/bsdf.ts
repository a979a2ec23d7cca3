// What the integrators call. The conventions are in contract.ts.

import { FilteredMaterial, opacityAt } from '../bsdfs/models/filtered';
import { Model } from '../bsdfs/scattering';
import { alignFrame, attach, bounceInFrame, evaluateBsdf, sampleInFrame } from '../bsdfs/shading-frame';
import { crossScattering, lookUp } from '../bsdfs/table';
import { TiltedMaterial, tiltFrame } from '../bsdfs/tilt';
import { broadcast, isBlack, negate, Spectrum, Vec3, wOf } from '../math/vector';
import { borrow, mark, release } from '../memory/scratch';
import { Bsdf, BsdfSample, BsdfValue, Lobe, Material, TransportMode } from '../records/bsdf';
import { Surface } from '../records/surface';

export { evaluateBsdf } from '../bsdfs/shading-frame';

function untilted(material: Material): Material {
  return material.kind === Model.Tilted ? changetype<TiltedMaterial>(material).inner : material;
}

/** Borrows a BSDF, and sets only its frame. */
export function borrowFramed(surface: Surface): Bsdf {
  const material = surface.part.material;
  const bsdf = borrow<Bsdf>();
  const normal = surface.shadingNormal;
  if (material.kind === Model.Tilted) tiltFrame(bsdf, changetype<TiltedMaterial>(material), surface, normal);
  else alignFrame(bsdf, normal, surface, material.oriented);
  return bsdf;
}

/** The BSDF at a point, on the scratch stack until the caller releases it. It keeps no pointer to `surface`. */
export function shade(surface: Surface): Bsdf {
  const bsdf = borrowFramed(surface);
  attach(bsdf, lookUp(untilted(surface.part.material), surface, bsdf), surface.normal, surface.shadingNormal);
  return bsdf;
}

/** Of the lobes that are not specular. It is the same whatever is carried. */
export function bsdfPdf(bsdf: Bsdf, wo: Vec3, wi: Vec3): f32 {
  const start = mark();
  const value = borrow<BsdfValue>();
  evaluateBsdf(bsdf, wo, wi, TransportMode.Radiance, value);
  release(start);
  return value.pdf;
}

/**
 * Takes the direction from `u.x` and `u.y`, and the lobe from `u.z`. Unless the lobe is specular, the weight and the
 * pdf are those of `evaluateBsdf`. False if the light is absorbed.
 */
export function sampleBsdf(bsdf: Bsdf, wo: Vec3, mode: TransportMode, u: v128, sample: BsdfSample): bool {
  if (!sampleInFrame(bsdf, wo, mode, u, sample) || isBlack(sample.weight)) return false;
  sample.lobeIndex = 0;
  if (sample.lobe & Lobe.Subsurface) {
    bsdf.entered = sample.entered;
    bsdf.enteredFromBehind = wOf(bsdf.project(wo)) < 0;
  }
  return true;
}

/**
 * The specular direction on one `side`, `Lobe.Reflection` or `Lobe.Transmission`. The weight is the lobe's whole
 * throughput, not divided by the pdf, which is the chance that `sampleBsdf` takes it. Where the parts of a mix
 * send light different ways, this is the stronger.
 */
export function specularBounce(
  bsdf: Bsdf,
  wo: Vec3,
  side: Lobe,
  mode: TransportMode,
  sample: BsdfSample,
  lobeIndex: i32 = 0,
): bool {
  sample.lobeIndex = lobeIndex;
  return bounceInFrame(bsdf, wo, side, mode, sample) && !isBlack(sample.weight);
}

/** The share of the light along `direction`, either way, that passes straight through. */
export function crossingTransmittance(surface: Surface, direction: Vec3): Spectrum {
  const material = untilted(surface.part.material);
  if (material.kind === Model.Invisible) return broadcast(1);
  if (material.kind === Model.Filtered && !changetype<FilteredMaterial>(material).innerCrossable)
    return broadcast(1 - opacityAt(changetype<FilteredMaterial>(material), surface));
  const start = mark();
  const bsdf = shade(surface);
  const through = crossScattering(bsdf.scattering, bsdf.project(negate(direction)));
  release(start);
  return through;
}
