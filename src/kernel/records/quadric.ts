import { Affine, combine } from '../math/frame';
import { length, Vec3, vec3, xOf, yOf, zOf } from '../math/vector';
import { Records } from '../memory/arrays';
import { Part } from './part';
import { Patch } from './patch';

export const enum QuadricKind {
  /** Of radius 1. */
  Sphere,
  /** Of radius 1, facing +Y. */
  Disk,
  /** The side of a cylinder of radius 1, from y = −½ to ½. */
  Tube,
}

/** One row of an affine transform. */
@unmanaged
export class PreciseRow {
  x: f64;
  y: f64;
  z: f64;
  offset: f64;

  ofVector(v: Vec3): f64 {
    return this.x * (xOf(v) as f64) + this.y * (yOf(v) as f64) + this.z * (zOf(v) as f64);
  }

  rounded(): Vec3 {
    return vec3(this.x as f32, this.y as f32, this.z as f32);
  }
}

/** As an `Affine`, it places the unit shape. */
@unmanaged
export class Quadric extends Affine {
  kind: i32;
  /** The three rows of the inverse. */
  toLocal: Records<PreciseRow>;
  /** −1 if the inside is the front, and otherwise 1. */
  side: f32;
  /** The magnitude of the determinant. */
  volume: f32;
  part: Part;
  patch: Patch | null;

  /** The outward normal at a point of the unit shape, placed but not normalised. */
  gradient(local: Vec3): Vec3 {
    const rows = this.toLocal;
    if (this.kind === QuadricKind.Disk) return rows.at(1).rounded();
    const normal = this.kind === QuadricKind.Tube ? f32x4.replace_lane(local, 1, 0) : local;
    return combine(rows.at(0).rounded(), rows.at(1).rounded(), rows.at(2).rounded(), normal);
  }

  /** Placed area for each unit of area there. */
  stretch(local: Vec3): f32 {
    return this.volume * length(this.gradient(local));
  }
}

@unmanaged
export class QuadricPatch extends Patch {
  quadric: Quadric;
  /** At least the largest `Quadric.stretch` on the shape; 0 if that is the same everywhere. */
  maxStretch: f32;
}
