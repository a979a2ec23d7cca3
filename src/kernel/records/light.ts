// Pdfs here include the probability of choosing the light, unless they say otherwise.

import { Spectrum, Vec3 } from '../math/vector';
import { ReadonlySlice } from '../memory/arrays';
import { LightKind } from './kinds.generated';
import { LightNode } from './light-node';
import { Medium } from './medium';
import { TargetMixture } from './targets';

/** Bit flags. */
export const enum LightTrait {
  /** It is one point, so no ray can hit it. */
  PointLike = 1,
  /** It shines in one direction, so no ray can hit it. */
  Parallel = 2,
  /** It is infinitely far away. */
  Distant = 4,
  /** The camera sees none of its light directly. */
  Hidden = 8,
}

@unmanaged
export class Light {
  readonly kind: LightKind;
  readonly traits: i32;
  /** Its place in `LightSet.all`. Unlike an address, it is the same on every machine. */
  readonly id: i32;
  /** The probability that a light path starts from it. */
  readonly emissionPmf: f32;
  /** The probability that `sampleLight` chooses it or, if it is in the light tree, the tree. */
  readonly directPmf: f32;
  /** The node of the light tree that holds it, if any, and its place among that node's children. */
  readonly node: LightNode | null;
  readonly slot: i32;
  /** How a nearby light's paths favour the shapes that make caustics, if they do. */
  readonly mixture: TargetMixture | null;
}

/** A point on a light, as another point sees it. */
@unmanaged
export class LightSample {
  /** Towards the light. */
  direction: Vec3;
  /** Where a shadow ray ends: just off the light's surface, on the near side. Unset for a distant light. */
  target: Vec3;
  /** The light's true normal there; zero unless it is a surface. */
  normal: Vec3;
  /** The radiance that arrives if nothing is in the way; for a point-like or parallel light, the irradiance. */
  radiance: Spectrum;
  /** Infinity for a distant light. */
  distance: f32;
  /** Per solid angle; for a point-like or parallel light, only the probability of choosing it. */
  pdf: f32;
  light: Light;
}

/** The two pdfs with which a light path starts with a given ray. */
@unmanaged
export class EmissionPdf {
  /** Of the origin, per area (for a distant light, across the beam); for a point-like light, only the choice. */
  position: f32;
  /** Of the direction, per solid angle, without the choice; 1 for a parallel light. */
  direction: f32;
}

/** The start of a light path. */
@unmanaged
export class EmissionSample {
  /** Just off the surface, on the side that the light leaves. */
  origin: Vec3;
  direction: Vec3;
  /** The light's true normal there; zero unless it is a surface. */
  normal: Vec3;
  /** Radiance times the cosine, over both pdfs. */
  weight: Spectrum;
  /** These three are set only for a surface: the point itself, what it emits that way, and its `Surface.error`. */
  position: Vec3;
  radiance: Spectrum;
  error: f32;
  /** As in `EmissionPdf`. */
  positionPdf: f32;
  directionPdf: f32;
  light: Light;
  medium: Medium | null;
}

@unmanaged
export class LightSet {
  readonly count: i32;
  /** How many distant lights a ray that leaves the scene can meet. */
  readonly skyCount: i32;
  /** By ID: the scene's `lights` in their order, then the emitting patches. */
  readonly all: ReadonlySlice<Light>;
  readonly skyIds: ReadonlySlice<i32>;
  /** What `sampleLight` chooses from: the distant lights, and then the others. The ID −1 stands for the tree. */
  readonly direct: LightTable;
  readonly tree: LightNode | null;
  /** What `sampleEmission` chooses from. */
  readonly emission: LightTable;
  /** `Light.mixture`, for all distant lights. */
  readonly beamMixture: TargetMixture | null;
  /** The medium around shapes that do not name one. */
  readonly medium: Medium | null;
}

/** A discrete distribution over lights. */
@unmanaged
export class LightTable {
  readonly count: i32;
  readonly ids: ReadonlySlice<i32>;
  /** `count` + 1 cumulative probabilities from 0 to 1. In 32 bits those of small lights would round away. */
  readonly sums: ReadonlySlice<f64>;

  /** The entry whose share of [0, 1) holds `u`. */
  find(u: f64): i32 {
    let low = 0;
    for (let size = this.count; size > 1; ) {
      const half = size >> 1;
      low = select<i32>(low + half, low, this.sums.get(low + half) <= u);
      size -= half;
    }
    return low;
  }

  /** Where `u` lies within that share: a uniform number again. */
  remainder(index: i32, u: f64): f64 {
    const start = this.sums.get(index);
    return (u - start) / (this.sums.get(index + 1) - start);
  }
}
