// Uniform sampling of the solid angle of a rectangle (Ureña, Fajardo and King 2013).
import { atan2, unitCircle } from '../math/elementary';
import { clamp, INV_TWO_PI, lerp, max, square } from '../math/scalar';
import { dot, length, minus, Vec3, vec3, xOf, yOf } from '../math/vector';
import { FlatPatch } from '../records/mesh';

/** A rectangle in a frame along its edges, with the viewer at the origin and its plane at distance 1. */
@unmanaged
export class SphericalRectangle {
  x0: f32;
  y0: f32;
  y1: f32;
  width: f32;
  /** `sweptTo(x0)`. */
  start: f32;
  solidAngle: f32;

  see(patch: FlatPatch, point: Vec3): void {
    const alongX = minus(patch.b, patch.a);
    const alongY = minus(patch.c, patch.b);
    const corner = minus(patch.a, point);
    const unit: f32 = 1 / abs<f32>(dot(corner, patch.normal));
    const width = length(alongX);
    const height = length(alongY);
    this.width = width * unit;
    this.x0 = (dot(corner, alongX) / width) * unit;
    this.y0 = (dot(corner, alongY) / height) * unit;
    this.y1 = this.y0 + height * unit;
    this.start = this.sweptTo(this.x0);
    this.solidAngle = this.sweptTo(this.x0 + this.width) - this.start;
  }

  /** The signed solid angle of the strip from 0 to x. */
  private sweptTo(x: f32): f32 {
    const r0 = sqrt<f32>(1 + x * x + square(this.y0));
    const r1 = sqrt<f32>(1 + x * x + square(this.y1));
    return atan2(x * (this.y1 * r0 - this.y0 * r1), r0 * r1 + x * x * this.y0 * this.y1);
  }

  /** The shares of the two edges at which the sample lies, as x and y. */
  sample(u: f32, v: f32): Vec3 {
    const y0 = this.y0;
    const y1 = this.y1;
    const swept = unitCircle((this.start + u * this.solidAngle) * INV_TWO_PI);
    const sine0 = y0 / sqrt<f32>(1 + y0 * y0);
    const sine1 = y1 / sqrt<f32>(1 + y1 * y1);
    const run = square(sine1 - sine0 * xOf(swept)) - square(yOf(swept)) / (1 + y0 * y0);
    const s = clamp((yOf(swept) / sqrt<f32>(max(run, 1e-20)) - this.x0) / this.width, 0, 1);
    // Along the chosen line, the sine of the elevation is uniform.
    const distanceSquared: f32 = 1 + square(this.x0 + s * this.width);
    const sine = lerp(y0 / sqrt<f32>(distanceSquared + y0 * y0), y1 / sqrt<f32>(distanceSquared + y1 * y1), v);
    const y = sine * sqrt<f32>(distanceSquared / max((1 - sine) * (1 + sine), 1e-20));
    return vec3(s, clamp((y - y0) / (y1 - y0), 0, 1), 0);
  }
}
