import { broadcastX, broadcastY, broadcastZ, dot, plus, times, Vec3, vec3, xOf, yOf, zOf } from './vector';

/** v.x·x + v.y·y + v.z·z. */
export function combine(x: Vec3, y: Vec3, z: Vec3, v: Vec3): Vec3 {
  return plus(plus(times(x, broadcastX(v)), times(y, broadcastY(v))), times(z, broadcastZ(v)));
}

// A right-handed basis about a unit vector, without branches (Duff et al. 2017).
export function tangentOf(normal: Vec3): Vec3 {
  const sign = copysign<f32>(1, zOf(normal));
  const a = -xOf(normal) / (sign + zOf(normal));
  return vec3(1 + sign * xOf(normal) * a, sign * yOf(normal) * a, -sign * xOf(normal));
}

export function bitangentOf(normal: Vec3): Vec3 {
  const sign = copysign<f32>(1, zOf(normal));
  const a = -yOf(normal) / (sign + zOf(normal));
  return vec3(xOf(normal) * a, sign + yOf(normal) * a, -yOf(normal));
}

/** Takes a direction about +Z to the same one about `axis`. */
export function around(axis: Vec3, local: Vec3): Vec3 {
  return combine(tangentOf(axis), bitangentOf(axis), axis, local);
}

/** An orthonormal basis. In its local space the normal is +Z. */
@unmanaged
export class Frame {
  tangent: Vec3;
  bitangent: Vec3;
  normal: Vec3;

  setNormal(normal: Vec3): void {
    this.tangent = tangentOf(normal);
    this.bitangent = bitangentOf(normal);
    this.normal = normal;
  }

  toLocal(v: Vec3): Vec3 {
    return vec3(dot(v, this.tangent), dot(v, this.bitangent), dot(v, this.normal));
  }

  toWorld(v: Vec3): Vec3 {
    return combine(this.tangent, this.bitangent, this.normal, v);
  }
}

/** An affine transform, by its columns. */
@unmanaged
export class Affine {
  readonly x: Vec3;
  readonly y: Vec3;
  readonly z: Vec3;
  readonly origin: Vec3;

  vector(v: Vec3): Vec3 {
    return combine(this.x, this.y, this.z, v);
  }

  point(p: Vec3): Vec3 {
    return plus(this.vector(p), this.origin);
  }

  /** By the transpose: called on the inverse of a transform, this is how that transform carries normals. */
  transposed(v: Vec3): Vec3 {
    return vec3(dot(v, this.x), dot(v, this.y), dot(v, this.z));
  }
}
