// The contract of every medium. As with BSDFs, `wo` and `wi` both point away from the scattering point. A phase
// function is its own density, and the same in both directions.
import { Spectrum, Vec3 } from '../math/vector';

@unmanaged
export class Medium {
  kind: i32;
  /** Most scatterings in a row between two surfaces. */
  maxScatterings: i32;
}

/** How a ray fared in a medium: it scattered, or it got to the end of its reach. */
@unmanaged
export class Flight {
  /** Transmittance, times σs if it scattered, over the density of that outcome. Black if it was absorbed. */
  weight: Spectrum;
  position: Vec3;
  distance: f32;
  /** The phase function at `position`. */
  phase: i32;
  g: f32;
}
