import { Affine, combine } from '../math/frame';
import { Vec3 } from '../math/vector';
import { Records, Slice } from '../memory/arrays';
import { Part } from './part';
import { Patch } from './patch';

/**
 * One placed copy of a mesh. Its corners are in the tree's leaves. The other attributes stay in the mesh's own space,
 * where all copies share them, and are null if the mesh lacks them.
 */
@unmanaged
export class TriangleMesh {
  indices: Slice<i32>;
  normals: Slice<f32> | null;
  normalTransform: Affine;
  /** 1 if the front is where the placed corners run counter-clockwise, and −1 if it is the other side. */
  side: f32;
  /** One for each slot. */
  parts: Records<Part>;
  slots: Slice<u16> | null;
  /** One for each triangle, if any emits. */
  patches: Slice<Patch | null> | null;
  uvs: Slice<f32> | null;
  colors: Slice<f32> | null;
  tangents: Slice<f32> | null;
  tangentTransform: Affine;
  /** Placed; valid only while the tree is being built. */
  positions: Slice<f32>;

  partOf(triangle: i32): Part {
    const slots = this.slots;
    return this.parts.at(slots ? (slots.get(triangle) as i32) : 0);
  }

  /** An attribute with `width` numbers a vertex, at corner 0, 1 or 2 of a triangle. */
  atCorner(values: Slice<f32>, width: i32, triangle: i32, corner: i32): v128 {
    return values.vector(width * this.indices.get(3 * triangle + corner));
  }

  interpolate(values: Slice<f32>, width: i32, triangle: i32, weights: Vec3): v128 {
    const a = this.atCorner(values, width, triangle, 0);
    const b = this.atCorner(values, width, triangle, 1);
    return combine(a, b, this.atCorner(values, width, triangle, 2), weights);
  }
}

/** The triangle abc. A parallelogram is that triangle and the mesh's next one, acd, where d = a + c − b. */
@unmanaged
export class FlatPatch extends Patch {
  a: Vec3;
  b: Vec3;
  c: Vec3;
  normal: Vec3;
  center: Vec3;
  /** The squared distance from `center` to the farthest corner. */
  radiusSquared: f32;
  mesh: TriangleMesh;
  triangle: i32;
  /** Whether it is a parallelogram whose texture coordinates are the unit square, in any orientation. */
  coversUv: bool;
}
