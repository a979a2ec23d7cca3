import { broadcast, Spectrum, Vec3 } from '../math/vector';
import { Medium } from './medium';
import { Ray } from './ray';

/** A ray with what it carries. */
@unmanaged
export class Walk extends Ray {
  medium: Medium | null;
  /** The product of the squared ratios of indices so far: what refraction has scaled radiance down by. */
  etaScale: f32;
  /** Scatterings in a medium since the last surface. */
  scatterings: i32;
  /** The weight of the path so far. */
  throughput: Spectrum;

  start(origin: Vec3, direction: Vec3, tMax: f32, medium: Medium | null): void {
    this.origin = origin;
    this.direction = direction;
    this.tMax = tMax;
    this.medium = medium;
    this.etaScale = 1;
    this.scatterings = 0;
    this.throughput = broadcast(1);
  }
}

/** How a step ends. */
export const enum Arrival {
  Escaped,
  Absorbed,
  AtSurface,
  InMedium,
}
