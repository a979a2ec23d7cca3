// Finds where light that entered a body comes out. It runs along the edges of an equilateral triangle that passes
// through the entry, until it meets the body's surface again. The triangle is closed, so it must leave any closed body.
//
// Triangles that are placed uniformly at random cross a surface uniformly by area and by the cosine (Crofton's formula),
// and each can be followed both ways. So on any shape the pdf of the exit is symmetric in its two points and integrates
// to 1: the step is reciprocal, and neither gains nor loses light. The triangle's size is drawn so that on a plane the
// exits follow the normalized diffusion profile (Christensen and Burley 2015).
import { intersect } from '../accel/trace';
import { exp4, log, unitCircle } from '../math/elementary';
import { around } from '../math/frame';
import {
  broadcast,
  dot,
  negate,
  over,
  plus,
  plusScaled,
  Spectrum,
  scale,
  times,
  Vec3,
  wOf,
  xOf,
  yOf,
  zOf,
} from '../math/vector';
import { squareToCosineHemisphere } from '../math/warp';
import { borrow } from '../memory/scratch';
import { Ray } from '../records/ray';
import { Surface } from '../records/surface';
import { leavingPoint } from '../shapes/spawn';

/**
 * A random chord of an equilateral triangle is very nearly uniform between 0 and this share of its side. A side with a
 * gamma distribution of shape 2 then gives an exponential distance, and the profile is the sum of two of those.
 */
const CHORD_RANGE: f32 = 0.9069;
const SINE_OF_TURN: f32 = 0.8660254;
/** Of other shapes, along one edge. */
const MAX_CROSSINGS = 64;

/** The side of a triangle for a profile of this `width`, from x, y and z of `u`. */
export function sampleSide(width: f32, u: v128): f32 {
  // A quarter of the light is in the narrow exponential.
  const mean: f32 = zOf(u) < 0.25 ? width : 3 * width;
  return (-mean / CHORD_RANGE) * log((1 - xOf(u)) * (1 - yOf(u)));
}

/** The pdf of `sampleSide` in each channel, but for a factor that does not depend on the width. */
export function sidePdf(width: Spectrum, side: f32): Spectrum {
  const wide = exp4(over(broadcast((-CHORD_RANGE / 3) * side), width));
  return over(plusScaled(times(wide, times(wide, wide)), wide, 1.0 / 3.0), times(width, width));
}

/** Finds the first point of the entry's part on the ray, which it uses up. */
function meetsPart(ray: Ray, entry: Surface, hit: Surface): bool {
  for (let crossings = 0; crossings < MAX_CROSSINGS && intersect(ray, hit); crossings++) {
    if (hit.part === entry.part && hit.instance === entry.instance) return true;
    ray.origin = leavingPoint(hit, ray.direction);
    ray.tMax -= hit.distance;
  }
  return false;
}

/**
 * Follows a triangle from `entry`, whose normal on the outside of the body is `outward`. False if it does not come out
 * on the same face of the surface, as at the border of an open sheet. The walk back would fail too, so light that then
 * leaves at the entry keeps the step symmetric.
 */
export function findExit(entry: Surface, outward: Vec3, side: f32, u: v128, exit: Surface): bool {
  const first = around(negate(outward), squareToCosineHemisphere(xOf(u), yOf(u)));
  const across = scale(around(first, unitCircle(zOf(u))), SINE_OF_TURN);
  const ray = borrow<Ray>();
  let corner = leavingPoint(entry, first);
  // The rest of the first edge, which leads back to the entry, is left out in both directions.
  for (let edge = 0; edge < 3; edge++) {
    ray.origin = corner;
    ray.direction = edge === 0 ? first : plusScaled(edge === 1 ? across : negate(across), first, -0.5);
    ray.tMax = edge === 0 ? side * wOf(u) : side;
    corner = plus(corner, scale(ray.direction, ray.tMax));
    if (meetsPart(ray, entry, exit))
      return !exit.skipped && dot(ray.direction, exit.normal) * dot(outward, entry.normal) > 0;
  }
  return false;
}
