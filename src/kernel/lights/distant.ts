// What all infinitely distant lights share.
import { around } from '../math/frame';
import { INV_PI } from '../math/scalar';
import { negate, plus, plusScaled, Spectrum, scale, splat, Vec3, vec3 } from '../math/vector';
import { squareToDisk } from '../math/warp';
import { world } from '../world';
import { EmissionSample, LightSample } from './contract';

export function setDistantSample(towards: Vec3, radiance: Spectrum, density: f32, sample: LightSample): bool {
  sample.direction = towards;
  sample.normal = splat(0);
  sample.radiance = radiance;
  sample.distance = Infinity;
  sample.density = density;
  return density > 0;
}

/** Per area, across a beam that just covers the world's sphere. */
export function beamDensity(): f32 {
  return INV_PI / (world.radius * world.radius);
}

/** How far from the world's centre a beam starts, in radii: clear of a shape that touches the sphere. */
const BEAM_START: f32 = 1.01;

/** Starts a walk against the direction that `arrival` chose, at the point (u, v) of the beam. */
export function emitAlongBeam(arrival: LightSample, u: f32, v: f32, sample: EmissionSample): void {
  const offset = around(arrival.direction, plus(squareToDisk(u, v), vec3(0, 0, BEAM_START)));
  sample.origin = plusScaled(world.center, offset, world.radius);
  sample.direction = negate(arrival.direction);
  sample.normal = splat(0);
  sample.positionDensity = beamDensity();
  sample.directionDensity = arrival.density;
  sample.weight = scale(arrival.radiance, 1 / (sample.positionDensity * arrival.density));
  sample.medium = null;
}
