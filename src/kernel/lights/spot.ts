import { atan2 } from '../math/elementary';
import { clamp, safeSqrt } from '../math/scalar';
import { negate, scale, Vec3 } from '../math/vector';
import { EmissionSample, LightSample } from '../records/light';
import { afterAiming, directionTo, targetFor } from './aim';
import { conePdf, dropFrom, isInCone, sampleCone } from './cone';
import { emitFromLamp, Lamp, sampleLamp } from './lamp';

/** Between its inner and its outer cone, the intensity falls to 0. */
@unmanaged
export class SpotLight extends Lamp {
  axis: Vec3;
  /** Of the cones, as in cone.ts. */
  height: f32;
  innerHeight: f32;
  /** Of the outer cone, in radians. */
  angle: f32;
  /** One over the difference between the cones: of their heights with `squaredCosine`, and else of their angles. */
  fadeRate: f32;
  /** Whether the intensity is the square of a ramp in the cosine. Otherwise it is a ramp in the angle. */
  squaredCosine: bool;
}

function shareOfIntensity(spot: SpotLight, direction: Vec3): f32 {
  if (isInCone(spot.axis, spot.innerHeight, direction)) return 1;
  const drop = dropFrom(spot.axis, direction);
  if (drop >= spot.height) return 0;
  if (spot.squaredCosine) {
    const ramp = clamp((spot.height - drop) * spot.fadeRate, 0, 1);
    return ramp * ramp;
  }
  return clamp((spot.angle - atan2(safeSqrt(drop * (2 - drop)), 1 - drop)) * spot.fadeRate, 0, 1);
}

export function sampleSpot(spot: SpotLight, point: Vec3, sample: LightSample): bool {
  if (!sampleLamp(spot, point, sample)) return false;
  sample.radiance = scale(sample.radiance, shareOfIntensity(spot, negate(sample.direction)));
  return true;
}

export function emitFromSpot(spot: SpotLight, u: f32, v: f32, sample: EmissionSample): void {
  const aim = spot.aim;
  const target = targetFor(aim, u);
  const rest = afterAiming(aim, target, u);
  const direction =
    aim && target >= 0
      ? directionTo(aim.targets.at(target), spot.position, rest, v)
      : sampleCone(spot.axis, spot.height, rest, v);
  const own = target < 0 ? conePdf(spot.height) : spotPdf(spot, direction);
  emitFromLamp(spot, direction, own, shareOfIntensity(spot, direction), sample);
}

export function spotPdf(spot: SpotLight, direction: Vec3): f32 {
  return isInCone(spot.axis, spot.height, direction) ? conePdf(spot.height) : 0;
}
