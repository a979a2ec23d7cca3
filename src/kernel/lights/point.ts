import { INV_FOUR_PI } from '../math/scalar';
import { Vec3 } from '../math/vector';
import { squareToSphere } from '../math/warp';
import { EmissionSample } from '../records/light';
import { afterAiming, directionTo, targetFor } from './aim';
import { emitFromLamp, Lamp } from './lamp';

/** Its own fields are for the Whitted integrator; the functions of lights.ts keep to the inverse square. */
@unmanaged
export class PointLight extends Lamp {
  /** (c, l, q): the irradiance at distance d is `intensity` over c + l·d + q·d². By default (0, 0, 1). */
  attenuation: Vec3;
  /** The side of the square over which shadow rays are spread. */
  softness: f32;
}

export function emitFromPoint(light: PointLight, u: f32, v: f32, sample: EmissionSample): void {
  const aim = light.aim;
  const target = targetFor(aim, u);
  const rest = afterAiming(aim, target, u);
  const direction =
    aim && target >= 0 ? directionTo(aim.targets.at(target), light.position, rest, v) : squareToSphere(rest, v);
  emitFromLamp(light, direction, INV_FOUR_PI, 1, sample);
}
