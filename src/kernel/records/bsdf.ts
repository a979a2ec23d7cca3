// The contract of every BSDF.
//
// - Directions are unit vectors in world space, and both point away from the surface. `wo` leads back to where the
//   walk came from and `wi` on to where it goes, whichever end it started at.
// - Values include the cosine at `wi`, the material's opacity and, for importance, the shading-normal correction.
// - Pdfs are per solid angle. For a specular lobe, the pdf is the probability that the lobe was chosen.
// - Light that goes straight through (alpha, thin glass) is no lobe: see `crossingTransmittance`.

import { Affine, combine, Frame } from '../math/frame';
import { broadcast, Spectrum, Vec3, wOf } from '../math/vector';
import { Texture } from './texture';

/** What a walk carries. Refraction and shading normals treat the two differently (Veach 1997, chapter 5). */
export const enum TransportMode {
  /** The walk started at the camera. */
  Radiance,
  /** The walk started at a light. */
  Importance,
}

/** Bit flags. */
export const enum Lobe {
  /** Nothing has scattered the light: an emitter is seen directly. */
  None = 0,
  Diffuse = 1,
  Glossy = 2,
  Specular = 4,
  Reflection = 8,
  Transmission = 16,
  /** The sample enters the body and comes out elsewhere: see `passThroughBody`. */
  Subsurface = 32,
  /** Not of a BSDF: a medium's phase function scattered the light. */
  Phase = 64,
}

/** A material as the scene holds it, with textures for parameters. */
@unmanaged
export class Material {
  /** A `BxdfKind`, or, below 0, a `CompoundKind`. */
  kind: i32;
  /** The number of materials that it is made of, itself included. */
  parts: i32;
  /** Its parameters, looked up once and for all, if they are the same everywhere. The next four fields apply on top. */
  baked: Bxdf | null;
  tint: Texture | null;
  opacity: Texture | null;
  tilt: Tilt | null;
  /** Whether it is black from behind wherever it transmits nothing. */
  oneSided: bool;
  /** Whether light may pass straight through it even where its opacity is 1. */
  crossable: bool;
  /** Whether it is anisotropic, so that its frame must follow the surface's u. */
  oriented: bool;

  isTilted(): bool {
    return this.tilt !== null;
  }

  isUniform(): bool {
    return this.baked !== null;
  }
}

/** A normal map and a bump map. The normal map comes first, and the bumps are raised on the result. */
@unmanaged
export class Tilt {
  height: Texture | null;
  /** A `BumpSlope`. */
  slope: i32;
  heightScale: f32;
  /** Kernel lengths in one length of the scene. */
  unit: f32;
  normalMap: Texture | null;
  /** A `NormalSpace`. */
  space: i32;
  strength: f32;
  /** From the space of a map that is not in tangent space. */
  toWorld: Affine;
  /** In world space. */
  tangents: Texture | null;
}

/** A scattering model with numbers for parameters. It knows nothing of its place, so a uniform material needs only one. */
@unmanaged
export class Bxdf {
  /** As in `Bsdf`, like `lobes`, `roughness` and `eta`. */
  albedo: Spectrum;
  /** That of its `Material`. Below 0, the record is a `LobeList`. */
  kind: i32;
  lobes: i32;
  roughness: f32;
  eta: f32;
  /** Whether it tells its back from its front, or transmits. The others only ever see directions with z above 0. */
  sided: bool;
}

/** A material at one point, with its textures looked up. It holds for any pair of directions. */
@unmanaged
export class Bsdf extends Frame {
  /** A colour in [0, 1] that stands for the material, for the albedo layer. */
  albedo: Spectrum;
  /** The surface's interpolated normal, before bump and normal maps. */
  smoothNormal: Vec3;
  /** The tint times the opacity, which multiplies all that `bxdf` scatters. */
  filter: Spectrum;
  /** The same for a `wo` behind the surface: black if it is one-sided. */
  backFilter: Spectrum;
  // The x, y and z of the tangent, the bitangent, the normal and the geometric normal, side by side.
  xs: v128;
  ys: v128;
  zs: v128;
  /** All the `Lobe`s that it has. */
  lobes: i32;
  /** Every `BsdfSample.lobeIndex` is below this. */
  lobeCount: i32;
  /** Of its roughest lobe: 0 for a mirror, α for microfacets, 1 for a diffuse surface. */
  roughness: f32;
  /** The index of refraction inside over that outside; 1 if it does not refract. */
  eta: f32;
  bxdf: Bxdf;

  /** A direction in the local frame, with its cosine to the geometric normal in the fourth lane. */
  project(direction: Vec3): v128 {
    return combine(this.xs, this.ys, this.zs, direction);
  }

  filterTowards(wo: Vec3): Spectrum {
    return this.filterFor(this.project(wo));
  }

  /** The same, for a `wo` from `project`. */
  filterFor(projected: v128): Spectrum {
    return wOf(projected) < 0 ? this.backFilter : this.filter;
  }
}

@unmanaged
export class BsdfValue {
  /** Of the lobes that are not specular. */
  value: Spectrum;
  /** Of sampling `wi` given `wo`. It is the same in both transport modes. */
  pdf: f32;

  set(value: Spectrum, pdf: f32): void {
    this.value = value;
    this.pdf = pdf;
  }

  clear(): void {
    this.set(broadcast(0), 0);
  }
}

@unmanaged
export class BsdfSample {
  wi: Vec3;
  /** Value over pdf. */
  weight: Spectrum;
  pdf: f32;
  /** The index of refraction on the side of `wi` over that on the side of `wo`; 1 for reflection. */
  eta: f32;
  /** The `Lobe` that was sampled: one kind and one side. */
  lobe: i32;
  /**
   * Tells apart the lobes on one side. It is the same from either direction and at every point of the material.
   * Specular lobes that reflect about the same normal count as one.
   */
  lobeIndex: i32;
}

/** Normalized diffusion (Christensen and Burley 2015) at the point where light enters. */
@unmanaged
export class Diffusion {
  /** The profile's d, in the kernel's space. */
  width: Spectrum;
  /** The index of refraction where the light comes out. */
  eta: f32;
}
