import { combine } from '../math/frame';
import { max } from '../math/scalar';
import { minus, plus, Vec3, vec3, xOf, yOf } from '../math/vector';
import { ReadonlySlice } from '../memory/arrays';
import { FlatPatch } from '../records/mesh';
import { Surface } from '../records/surface';
import { describeTriangle } from './mesh';
import { errorAlong, magnitudeOf } from './rounding';

/** Doubled, since a point is a sum of edges, which may be twice as long as any coordinate. */
function errorOn(patch: FlatPatch): f32 {
  return max(2 * errorAlong(patch.normal, magnitudeOf(patch.a, patch.b, patch.c)), patch.part.clearance);
}

/** `half` is 0 for the triangle abc, and 1 for a parallelogram's acd. */
function placeOnHalf(patch: FlatPatch, half: i32, edge1: Vec3, edge2: Vec3, weights: Vec3, surface: Surface): void {
  surface.position = combine(patch.a, edge1, edge2, f32x4.replace_lane(weights, 0, 1));
  surface.normal = patch.normal;
  surface.error = errorOn(patch);
  surface.weights = weights;
  describeTriangle(patch.mesh, patch.triangle + half, edge1, edge2, surface);
}

export function placeOnTriangle(patch: FlatPatch, weights: Vec3, surface: Surface): void {
  placeOnHalf(patch, 0, minus(patch.b, patch.a), minus(patch.c, patch.a), weights, surface);
}

/** The point a + s·(b − a) + t·(c − b). */
export function placeOnParallelogram(patch: FlatPatch, s: f32, t: f32, surface: Surface): void {
  const alongS = minus(patch.b, patch.a);
  const alongT = minus(patch.c, patch.b);
  const diagonal = plus(alongS, alongT);
  if (patch.part.textured) {
    if (s >= t) placeOnHalf(patch, 0, alongS, diagonal, vec3(1 - s, s - t, t), surface);
    else placeOnHalf(patch, 1, diagonal, alongT, vec3(1 - t, s, t - s), surface);
    return;
  }
  // Without a texture the halves are alike, and which one it is would be a branch that nothing can predict.
  surface.position = combine(patch.a, alongS, alongT, vec3(1, s, t));
  surface.normal = patch.normal;
  surface.shadingNormal = patch.normal;
  surface.error = errorOn(patch);
  surface.belongTo(patch.part, patch);
}

export function parallelogramAtUv(patch: FlatPatch, u: f32, v: f32, surface: Surface): f32 {
  if (!patch.coversUv) return 0;
  const mesh = patch.mesh;
  const uvs = changetype<ReadonlySlice<f32>>(mesh.uvs);
  const atA = mesh.atCorner(uvs, 2, patch.triangle, 0);
  const atB = mesh.atCorner(uvs, 2, patch.triangle, 1);
  // Both steps are unit vectors along an axis of the texture.
  const stepS = minus(atB, atA);
  const stepT = minus(mesh.atCorner(uvs, 2, patch.triangle, 2), atB);
  const du = u - xOf(atA);
  const dv = v - yOf(atA);
  placeOnParallelogram(patch, du * xOf(stepS) + dv * yOf(stepS), du * xOf(stepT) + dv * yOf(stepT), surface);
  return patch.area;
}
