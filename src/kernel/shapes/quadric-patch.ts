import { unitCircle } from '../math/elementary';
import { around } from '../math/frame';
import { hashPair, unitFloat } from '../math/random';
import { INV_TWO_PI, PI, safeSqrt, TWO_PI } from '../math/scalar';
import { lengthSquared, minus, normalize, plus, scale, Vec3, vec3, xOf, yOf } from '../math/vector';
import { polarDirection, squareToDisk, squareToSphere } from '../math/warp';
import { Quadric, QuadricKind, QuadricPatch } from '../records/quadric';
import { Surface } from '../records/surface';
import { describeQuadric } from './quadric';
import { errorAlong, magnitudeOf } from './rounding';

function placeOnQuadric(quadric: Quadric, local: Vec3, surface: Surface): void {
  describeQuadric(quadric, local, surface);
  surface.position = quadric.point(local);
  const extent = scale(magnitudeOf(quadric.x, quadric.y, quadric.z), 2);
  surface.error = errorAlong(surface.normal, plus(f32x4.abs(quadric.origin), extent));
}

/** From the XY plane to the XZ plane, at `height`. */
function aboutY(point: Vec3, height: f32): Vec3 {
  return vec3(xOf(point), height, yOf(point));
}

function uniformOnUnitShape(kind: i32, u: f32, v: f32): Vec3 {
  if (kind === QuadricKind.Sphere) return squareToSphere(u, v);
  return kind === QuadricKind.Disk ? aboutY(squareToDisk(u, v), 0) : aboutY(unitCircle(u), v - 0.5);
}

/** A try succeeds more than one time in four, so these never run out in practice. */
const MAX_TRIES: u32 = 64;

export function sampleQuadric(patch: QuadricPatch, u: f32, v: f32, surface: Surface): void {
  const quadric = patch.quadric;
  let local = uniformOnUnitShape(quadric.kind, u, v);
  if (patch.maxStretch > 0) {
    // The area of an ellipsoid has no inverse in closed form, so reject, with further numbers hashed from the two.
    const seed = hashPair(reinterpret<u32>(u), reinterpret<u32>(v));
    for (let draw: u32 = 0; draw < 3 * MAX_TRIES; draw += 3) {
      if (unitFloat(hashPair(seed, draw)) * patch.maxStretch <= quadric.stretch(local)) break;
      local = uniformOnUnitShape(
        quadric.kind,
        unitFloat(hashPair(seed, draw + 1)),
        unitFloat(hashPair(seed, draw + 2)),
      );
    }
  }
  placeOnQuadric(quadric, local, surface);
}

export function quadricAtUv(quadric: Quadric, u: f32, v: f32, surface: Surface): f32 {
  let local = aboutY(unitCircle(u - 0.5), v - 0.5);
  let unitArea = TWO_PI;
  if (quadric.kind === QuadricKind.Sphere) {
    const latitude = unitCircle(0.5 * v);
    local = polarDirection(xOf(latitude), yOf(latitude), u - 0.5);
    unitArea *= PI * abs<f32>(yOf(latitude));
  } else if (quadric.kind === QuadricKind.Disk) {
    local = aboutY(scale(unitCircle(u - 0.5), v), 0);
    unitArea *= v;
  }
  placeOnQuadric(quadric, local, surface);
  return unitArea * quadric.stretch(local);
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
