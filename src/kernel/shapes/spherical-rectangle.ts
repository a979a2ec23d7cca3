// Uniform sampling of the solid angle of a rectangle (Ureña, Fajardo and King 2013).
// Its square roots and divisions are taken side by side, in the lanes of one vector.
import { atan2Lanes, unitCircle } from '../math/elementary';
import { clamp, INV_TWO_PI, lerp, max, square } from '../math/scalar';
import {
  broadcast,
  dot,
  lengthSquared,
  minus,
  over,
  plus,
  scale,
  times,
  Vec3,
  vec3,
  xOf,
  yOf,
  zOf,
} from '../math/vector';
import { FlatPatch } from '../records/mesh';

/** A rectangle in a frame along its edges, with the viewer at the origin and its plane at distance 1. */
@unmanaged
export class SphericalRectangle {
  /** The y of its two edges, twice over: y0, y1, y0, y1. */
  ys: v128;
  x0: f32;
  width: f32;
  /** The signed solid angle of the strip from 0 to `x0`. */
  start: f32;
  solidAngle: f32;

  see(patch: FlatPatch, point: Vec3): void {
    const alongX = minus(patch.b, patch.a);
    const alongY = minus(patch.c, patch.b);
    const corner = minus(patch.a, point);
    const unit: f32 = 1 / abs<f32>(dot(corner, patch.normal));
    const sides = f32x4.sqrt(f32x4(lengthSquared(alongX), lengthSquared(alongY), 1, 1));
    this.seeAt(scale(over(f32x4(dot(corner, alongX), dot(corner, alongY), 0, 0), sides), unit), scale(sides, unit));
  }

  /** By the x and y of its first corner and of its sides. */
  seeAt(near: v128, size: v128): void {
    const far = plus(near, size);
    const xs = v128.shuffle<f32>(near, far, 0, 0, 4, 4);
    const ys = v128.shuffle<f32>(near, far, 1, 5, 1, 5);
    const swept = sweptTo(xs, ys);
    this.ys = ys;
    this.x0 = xOf(near);
    this.width = xOf(size);
    this.start = xOf(swept);
    this.solidAngle = zOf(swept) - xOf(swept);
  }

  /** The shares of the two edges at which the sample lies, as x and y. */
  sample(u: f32, v: f32): Vec3 {
    const ys = this.ys;
    const ys2 = times(ys, ys);
    const swept = unitCircle((this.start + u * this.solidAngle) * INV_TWO_PI);
    const sines = over(ys, f32x4.sqrt(plus(broadcast(1), ys2)));
    const run = square(yOf(sines) - xOf(sines) * xOf(swept)) - square(yOf(swept)) / (1 + xOf(ys2));
    const s = clamp((yOf(swept) / sqrt<f32>(max(run, 1e-20)) - this.x0) / this.width, 0, 1);
    // Along the chosen line, the sine of the elevation is uniform.
    const distanceSquared: f32 = 1 + square(this.x0 + s * this.width);
    const ends = over(ys, f32x4.sqrt(plus(broadcast(distanceSquared), ys2)));
    const sine = lerp(xOf(ends), yOf(ends), v);
    const y = sine * sqrt<f32>(distanceSquared / max((1 - sine) * (1 + sine), 1e-20));
    return vec3(s, clamp((y - xOf(ys)) / (yOf(ys) - xOf(ys)), 0, 1), 0);
  }
}

function swappedPairs(v: v128): v128 {
  return v128.shuffle<f32>(v, v, 1, 0, 3, 2);
}

/** For the corners (x, y0) and (x, y1) in a pair of lanes, the first gets the signed solid angle of the strip from 0 to x. */
function sweptTo(xs: v128, ys: v128): v128 {
  const xs2 = times(xs, xs);
  const distances = f32x4.sqrt(plus(plus(broadcast(1), xs2), times(ys, ys)));
  const crossed = times(swappedPairs(ys), distances);
  const run = plus(times(distances, swappedPairs(distances)), times(times(xs2, ys), swappedPairs(ys)));
  return atan2Lanes(times(xs, minus(crossed, swappedPairs(crossed))), run);
}
