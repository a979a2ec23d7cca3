import { broadcast, Spectrum, Vec3 } from '../math/vector';
import { TransportMode } from './bsdf';
import { Transport } from './integrator';
import { Medium } from './medium';
import { Ray } from './ray';
import { Sampler } from './sampler';

/** A random walk from the camera or from a light: its current ray, and what it carries. */
@unmanaged
export class Walk extends Ray {
  medium: Medium | null;
  /** The product of the squared ratios of indices so far: what refraction has scaled radiance down by. */
  etaScale: f32;
  /** Scatterings in a medium since the last surface. */
  scatterings: i32;
  /** The path's value over its pdf, so far. */
  throughput: Spectrum;
  /** What `throughput` was at the ray's origin. It is set only in a medium. */
  originThroughput: Spectrum;
  /** In nanometres, once it has met a dispersive surface, and until then 0. `throughput` has its weight. */
  wavelength: f32;
  mode: TransportMode;
  sampler: Sampler;
  /** Those so far, the current one included. */
  segments: i32;
  /** The walk ends at the vertex that closes this segment, without shading it. */
  maxSegments: i32;
  // These four are as in `Transport`.
  minDepth: i32;
  rouletteDepth: i32;
  survival: f32;
  countCrossings: bool;
  ignoresMedia: bool;
  /** Whether its ray is the camera's own, which passes the backs of single-sided faces. */
  cullsBackFaces: bool;
  /** Whether it flies and crosses by the pdfs of free-flight.ts, which can be evaluated, and leaves `throughput` wrong. */
  evaluablePdf: bool;

  /** Starts a walk with no limit and no Russian roulette. The caller sets `mode` and `sampler`. */
  start(origin: Vec3, direction: Vec3, tMax: f32, medium: Medium | null): void {
    this.origin = origin;
    this.direction = direction;
    this.tMax = tMax;
    this.medium = medium;
    this.etaScale = 1;
    this.scatterings = 0;
    this.throughput = broadcast(1);
    this.segments = 1;
    this.maxSegments = i32.MAX_VALUE;
    this.minDepth = 0;
    this.rouletteDepth = i32.MAX_VALUE;
    this.countCrossings = false;
    this.wavelength = 0;
    this.ignoresMedia = false;
    this.cullsBackFaces = false;
    this.evaluablePdf = false;
  }

  limitBy(settings: Transport): void {
    this.maxSegments = settings.maxDepth;
    this.minDepth = settings.minDepth;
    this.rouletteDepth = settings.rouletteDepth;
    this.survival = settings.survival;
    this.countCrossings = settings.countCrossings;
  }
}

/** Where a ray ended. */
export const enum Arrival {
  Escaped,
  Absorbed,
  AtSurface,
  InMedium,
  /** No ray ends at these two. They stand for the first vertex of a subpath. */
  AtEmitter,
  AtSensor,
}
