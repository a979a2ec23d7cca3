// The contract of every medium. As with BSDFs, `wo` and `wi` both point away from the scattering point. A phase
// function is its own density, and the same in both directions. Coefficients are per length of the kernel's space.
import { Spectrum, Vec3 } from '../math/vector';
import { GridTexture } from './texture';

/** How the density, which multiplies both coefficients, varies. */
export enum MediumKind {
  Homogeneous,
  Exponential,
  Atmosphere,
  Grid,
}

export enum PhaseKind {
  Isotropic,
  HenyeyGreenstein,
  Rayleigh,
}

/** Stands in for an infinite tMax. Its square is still a finite 32-bit float. */
export const FARTHEST: f32 = 1e15;

@unmanaged
export class Medium {
  /** σt where the density is 1. */
  extinction: Spectrum;
  /** σs likewise. With an `albedo` it is σt, which that multiplies. */
  scattering: Spectrum;
  kind: MediumKind;
  /** Most scatterings in a row between two surfaces. */
  maxScatterings: i32;
  phase: PhaseKind;
  g: f32;
  /** One σt that is typical of all places and channels. */
  nominalExtinction: f32;
  albedo: GridTexture | null;
  /** In place of `g`. */
  gGrid: GridTexture | null;
}

/** How a ray fared in a medium: it scattered, or it got to the end of its tMax. */
@unmanaged
export class Flight {
  /** Transmittance, times σs if it scattered, over the density of that outcome. Black if it was absorbed. */
  weight: Spectrum;
  /** This field and those after it are set only if it scattered. */
  position: Vec3;
  distance: f32;
  /** The phase function at `position`. */
  phase: PhaseKind;
  g: f32;
}
