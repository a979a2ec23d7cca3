// The contract of every medium. As with BSDFs, `wo` and `wi` both point away from the scattering point. A phase
// function is its own pdf, and the same in both directions. Coefficients are per length of the kernel's space.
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
  readonly extinction: Spectrum;
  /** σs likewise. With an `albedo` it is σt, which that multiplies. */
  readonly scattering: Spectrum;
  readonly kind: MediumKind;
  /** The limit on scatterings in a row between two surfaces. */
  readonly maxScatterings: i32;
  readonly phase: PhaseKind;
  readonly g: f32;
  /** One σt that is typical of all places and channels. */
  readonly nominalExtinction: f32;
  readonly albedo: GridTexture | null;
  /** In place of `g`. */
  readonly gGrid: GridTexture | null;
}

/** The outcome of free-flight sampling: the ray scattered, or it reached its `tMax`. */
@unmanaged
export class Flight {
  /** Transmittance, times σs if it scattered, over the pdf of that outcome. Black if it was absorbed. */
  weight: Spectrum;
  /** This field and those after it are set only if it scattered. */
  position: Vec3;
  distance: f32;
  /** The phase function at `position`. */
  phase: PhaseKind;
  g: f32;
}
