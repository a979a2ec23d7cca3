import { around } from '../math/frame';
import { absLanes } from '../math/lanes';
import { hashPair, unitFloat } from '../math/random';
import { INV_TWO_PI, max, safeSqrt } from '../math/scalar';
import { cross, length, lengthSquared, minus, normalize, plus, scale, Vec3 } from '../math/vector';
import { polarDirection } from '../math/warp';
import { Quadric, QuadricPatch } from '../records/quadric';
import { Surface } from '../records/surface';
import { describeQuadric, stretchAt } from './quadric';
import { errorAlong, magnitudeOf } from './rounding';
import { modelAtUv, sampleModel } from './switch.generated';

function placeOnQuadric(quadric: Quadric, local: Vec3, surface: Surface): void {
  describeQuadric(quadric, local, surface);
  surface.position = quadric.point(local);
  const extent = scale(magnitudeOf(quadric.x, quadric.y, quadric.z), 2);
  surface.error = max(errorAlong(surface.normal, plus(absLanes(quadric.origin), extent)), quadric.part.clearance);
}

/** A try succeeds more than one time in four, so these never run out in practice. */
const MAX_TRIES: u32 = 64;

export function sampleQuadric(patch: QuadricPatch, u: f32, v: f32, surface: Surface): void {
  const quadric = patch.quadric;
  let local = sampleModel(quadric, u, v);
  if (patch.maxStretch > 0) {
    // The area of an ellipsoid has no inverse in closed form, so reject, with further numbers hashed from the two.
    const seed = hashPair(reinterpret<u32>(u), reinterpret<u32>(v));
    for (let draw: u32 = 0; draw < 3 * MAX_TRIES; draw += 3) {
      if (unitFloat(hashPair(seed, draw)) * patch.maxStretch <= stretchAt(quadric, local)) break;
      local = sampleModel(quadric, unitFloat(hashPair(seed, draw + 1)), unitFloat(hashPair(seed, draw + 2)));
    }
  }
  placeOnQuadric(quadric, local, surface);
}

/** Its part must be `textured`. */
export function quadricAtUv(quadric: Quadric, u: f32, v: f32, surface: Surface): f32 {
  placeOnQuadric(quadric, modelAtUv(quadric, u, v), surface);
  return length(cross(surface.dpdu, surface.dpdv));
}

/** The squared sine of the half angle that a round sphere fills. From inside it is above 1. */
export function apparentSize(sphere: Quadric, point: Vec3): f32 {
  return lengthSquared(sphere.x) / lengthSquared(minus(point, sphere.origin));
}

/** Above this `apparentSize`, a point is inside the sphere, or too near its surface to tell. */
export const ENCLOSING_SIZE: f32 = 0.9999;

/** 1 − cos θ from sin² θ, without cancellation. */
function coneHeight(size: f32): f32 {
  return size / (1 + sqrt<f32>(1 - size));
}

export function conePdf(size: f32): f32 {
  return INV_TWO_PI / coneHeight(size);
}

/** Uniform over the directions in which `point` sees the sphere. */
export function sampleSphereCone(sphere: Quadric, point: Vec3, size: f32, u: f32, v: f32, surface: Surface): void {
  const drop = u * coneHeight(size);
  const cosine: f32 = 1 - drop;
  // By the law of sines, in the triangle of the point, the centre and the hit: the angle of incidence there.
  const sine = safeSqrt(drop * (2 - drop));
  const sineIn = sine / sqrt<f32>(size);
  const cosineIn = safeSqrt(1 - sineIn * sineIn);
  const fromAxis = polarDirection(cosineIn * cosine + sineIn * sine, sineIn * cosine - cosineIn * sine, v);
  const outward = around(normalize(minus(point, sphere.origin)), fromAxis);
  // The transpose of a rotation is its inverse.
  placeOnQuadric(sphere, normalize(sphere.transposed(outward)), surface);
}
