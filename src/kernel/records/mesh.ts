import { Affine, combine } from '../math/frame';
import { Vec3 } from '../math/vector';
import { ReadonlySlice, Records } from '../memory/arrays';
import { Part } from './part';
import { Patch } from './patch';

/**
 * One placed copy of a mesh. Its corners are in the tree's leaves. The other attributes stay in the mesh's own space,
 * where all copies share them, and are null if the mesh lacks them.
 */
@unmanaged
export class TriangleMesh {
  readonly indices: ReadonlySlice<i32>;
  readonly normals: ReadonlySlice<f32> | null;
  readonly normalTransform: Affine;
  /** 1 if the front is where the placed corners run counter-clockwise, and −1 if it is the other side. */
  readonly side: f32;
  /** One for each slot. */
  readonly parts: Records<Part>;
  readonly slots: ReadonlySlice<u16> | null;
  /** One for each triangle, if any emits. */
  readonly patches: ReadonlySlice<Patch | null> | null;
  readonly uvs: ReadonlySlice<f32> | null;
  /** The UV sets from 1 on, and how many those are. */
  readonly extraUvs: ReadonlySlice<ReadonlySlice<f32>>;
  readonly extraUvSets: i32;
  readonly colors: ReadonlySlice<f32> | null;
  readonly alphas: ReadonlySlice<f32> | null;
  readonly tangents: ReadonlySlice<f32> | null;
  readonly tangentTransform: Affine;
  /** Placed; valid only while the tree is being built. */
  readonly positions: ReadonlySlice<f32>;

  partOf(triangle: i32): Part {
    const slots = this.slots;
    return this.parts.at(slots ? (slots.get(triangle) as i32) : 0);
  }

  /** An attribute with `width` numbers a vertex, at corner 0, 1 or 2 of a triangle. */
  atCorner(values: ReadonlySlice<f32>, width: i32, triangle: i32, corner: i32): v128 {
    return values.vector(width * this.indices.get(3 * triangle + corner));
  }

  interpolate(values: ReadonlySlice<f32>, width: i32, triangle: i32, weights: Vec3): v128 {
    const a = this.atCorner(values, width, triangle, 0);
    const b = this.atCorner(values, width, triangle, 1);
    return combine(a, b, this.atCorner(values, width, triangle, 2), weights);
  }
}

/** The triangle abc. A parallelogram is that triangle and the mesh's next one, acd, where d = a + c − b. */
@unmanaged
export class FlatPatch extends Patch {
  readonly a: Vec3;
  readonly b: Vec3;
  readonly c: Vec3;
  readonly normal: Vec3;
  readonly center: Vec3;
  /** The squared distance from `center` to the farthest corner. */
  readonly radiusSquared: f32;
  readonly mesh: TriangleMesh;
  readonly triangle: i32;
  /** Whether it is a parallelogram whose texture coordinates are the unit square, in any orientation. */
  readonly coversUv: bool;
}
