import { atan2 } from '../../math/elementary';
import { clamp, safeSqrt } from '../../math/scalar';
import { negate, scale, Vec3 } from '../../math/vector';
import { LightSample } from '../../records/light';
import { conePdf, isInCone, oneMinusCosine, sampleCone } from '../cone';
import { Lamp, sampleLamp } from '../lamp';

/** Between its inner and its outer cone, the intensity falls to 0. */
@unmanaged
export class SpotLight extends Lamp {
  readonly axis: Vec3;
  /** Of the cones, as in cone.ts. */
  readonly height: f32;
  readonly innerHeight: f32;
  /** Of the outer cone, in radians. */
  readonly angle: f32;
  /** One over the difference between the cones: of their heights with `squaredCosine`, and else of their angles. */
  readonly fadeRate: f32;
  /** Whether the intensity is the square of a ramp in the cosine. Otherwise it is a ramp in the angle. */
  readonly squaredCosine: bool;
}

export function spotFalloff(spot: SpotLight, direction: Vec3): f32 {
  if (isInCone(spot.axis, spot.innerHeight, direction)) return 1;
  const drop = oneMinusCosine(spot.axis, direction);
  if (drop >= spot.height) return 0;
  if (spot.squaredCosine) {
    const ramp = clamp((spot.height - drop) * spot.fadeRate, 0, 1);
    return ramp * ramp;
  }
  return clamp((spot.angle - atan2(safeSqrt(drop * (2 - drop)), 1 - drop)) * spot.fadeRate, 0, 1);
}

export function sampleSpot(spot: SpotLight, point: Vec3, sample: LightSample): bool {
  if (!sampleLamp(spot, point, sample)) return false;
  sample.radiance = scale(sample.radiance, spotFalloff(spot, negate(sample.direction)));
  return true;
}

export function sampleSpotDirection(spot: SpotLight, u: f32, v: f32): Vec3 {
  return sampleCone(spot.axis, spot.height, u, v);
}

export function spotDirectionPdf(spot: SpotLight, direction: Vec3): f32 {
  return isInCone(spot.axis, spot.height, direction) ? conePdf(spot.height) : 0;
}
