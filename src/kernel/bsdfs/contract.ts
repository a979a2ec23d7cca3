// The contract of every BSDF.
//
// - Directions are unit vectors in world space, and both point away from the surface. `wo` leads back to where the
//   walk came from and `wi` on to where it goes, whichever end it started at.
// - Values include the cosine at `wi`, the material's opacity and, for importance, the shading-normal correction.
// - Densities are per solid angle. For a specular lobe, the density is the chance that the lobe was chosen.
// - Light that goes straight through (alpha, thin glass) is no lobe: see `crossingTransmittance`.
import { Frame } from '../math/frame';
import { Spectrum, Vec3 } from '../math/vector';

/** What a walk carries. Refraction and shading normals treat the two differently (Veach 1997, chapter 5). */
export const enum Carried {
  /** The walk started at the camera. */
  Radiance,
  /** The walk started at a light. */
  Importance,
}

/** Bit flags. */
export const enum Lobe {
  Diffuse = 1,
  Glossy = 2,
  Specular = 4,
  Reflection = 8,
  Transmission = 16,
  /** The sample enters the body and comes out elsewhere: see `sampleSubsurface`. */
  Subsurface = 32,
}

/** A material as the scene holds it, with textures for parameters. */
@unmanaged
export class Material {
  kind: i32;
}

/** A material at one point, with its textures looked up. It holds for any pair of directions. */
@unmanaged
export class Bsdf extends Frame {
  /** A colour in [0, 1] that stands for the material, for the albedo layer. */
  albedo: Spectrum;
  /** All the `Lobe`s that it has. */
  lobes: i32;
  /** 0 for a mirror, α for microfacets, 1 for a diffuse surface. */
  roughness: f32;
}

@unmanaged
export class BsdfValue {
  /** Of the lobes that are not specular. */
  value: Spectrum;
  /** Of sampling `wi` given `wo`. */
  density: f32;
}

@unmanaged
export class BsdfSample {
  wi: Vec3;
  /** Value over density. */
  weight: Spectrum;
  density: f32;
  /** The index of refraction on the side of `wi` over that on the side of `wo`; 1 for reflection. */
  eta: f32;
  /** The `Lobe` that was sampled: one kind and one side. */
  lobe: i32;
}
