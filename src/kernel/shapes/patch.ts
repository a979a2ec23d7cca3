import { Light } from '../lights/contract';
import { Vec3 } from '../math/vector';
import { TriangleMesh } from './mesh';
import { Quadric } from './quadric';
import { Part } from './surface';

export const enum PatchKind {
  Triangle,
  Parallelogram,
  /** A parallelogram with right angles. */
  Rectangle,
  /** A round one. */
  Sphere,
  /** Any other `Quadric`: an ellipsoid, a disk or a tube. */
  Quadric,
}

/** One piece of an emitting shape that can be sampled on its own: a triangle, a parallelogram or an analytic shape. */
@unmanaged
export class Patch {
  kind: i32;
  area: f32;
  part: Part;
  light: Light | null;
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

@unmanaged
export class QuadricPatch extends Patch {
  quadric: Quadric;
  /** At least the largest `Quadric.stretch` on the shape; 0 if that is the same everywhere. */
  maxStretch: f32;
}
