import { Affine, combine, tangentOf } from '../math/frame';
import {
  broadcast,
  cross,
  facing,
  length,
  lengthSquared,
  minus,
  normalize,
  scale,
  Vec3,
  wOf,
  xOf,
  yOf,
} from '../math/vector';
import { Slice } from '../memory/arrays';
import { Patch } from './patch';
import { Part, Surface } from './surface';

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
  parts: Slice<Part>;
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
    return this.parts.get(slots ? (slots.get(triangle) as i32) : 0);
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

/** Squared lengths below this cannot be normalised. */
export const TOO_SHORT: f32 = 1e-36;

/** Completes a surface that has its `position`, `normal` and `weights`. The edges lead from the first corner. */
export function describeTriangle(mesh: TriangleMesh, triangle: i32, edge1: Vec3, edge2: Vec3, surface: Surface): void {
  const patches = mesh.patches;
  const part = mesh.partOf(triangle);
  surface.belongTo(part, patches ? patches.get(triangle) : null);
  surface.shadingNormal = surface.normal;
  const normals = mesh.normals;
  if (normals) {
    const smooth = mesh.normalTransform.vector(mesh.interpolate(normals, 3, triangle, surface.weights));
    if (lengthSquared(smooth) > TOO_SHORT) surface.shadingNormal = normalize(facing(smooth, surface.normal));
  }
  if (part.textured) mapTriangle(mesh, triangle, edge1, edge2, surface);
}

function mapTriangle(mesh: TriangleMesh, triangle: i32, edge1: Vec3, edge2: Vec3, surface: Surface): void {
  const weights = surface.weights;
  const colors = mesh.colors;
  surface.color = colors ? mesh.interpolate(colors, 3, triangle, weights) : broadcast(1);
  // Without usable texture coordinates, the edges stand in for the derivatives.
  surface.dpdu = edge1;
  surface.dpdv = edge2;
  let uv = v128.shuffle<f32>(weights, weights, 1, 2, 0, 0);
  const uvs = mesh.uvs;
  if (uvs) {
    const first = mesh.atCorner(uvs, 2, triangle, 0);
    const second = mesh.atCorner(uvs, 2, triangle, 1);
    const third = mesh.atCorner(uvs, 2, triangle, 2);
    uv = combine(first, second, third, weights);
    const step1 = minus(second, first);
    const step2 = minus(third, first);
    const determinant = xOf(step1) * yOf(step2) - yOf(step1) * xOf(step2);
    if (abs<f32>(determinant) > 1e-18) {
      const inverse: f32 = 1 / determinant;
      surface.dpdu = scale(minus(scale(edge1, yOf(step2)), scale(edge2, yOf(step1))), inverse);
      surface.dpdv = scale(minus(scale(edge2, xOf(step1)), scale(edge1, xOf(step2))), inverse);
    }
  }
  surface.u = xOf(uv);
  surface.v = yOf(uv);
  const tangents = mesh.tangents;
  if (tangents) followTangent(mesh, mesh.interpolate(tangents, 4, triangle, weights), surface);
}

/** Turns the derivatives to the mesh's own tangent frame, which its normal maps were baked for. They keep their lengths. */
function followTangent(mesh: TriangleMesh, signedTangent: v128, surface: Surface): void {
  const normal = surface.shadingNormal;
  const across = cross(normal, mesh.tangentTransform.vector(signedTangent));
  const bitangent = lengthSquared(across) > TOO_SHORT ? normalize(across) : tangentOf(normal);
  surface.dpdu = scale(cross(bitangent, normal), length(surface.dpdu));
  surface.dpdv = scale(bitangent, copysign<f32>(length(surface.dpdv), wOf(signedTangent) * mesh.side));
}
