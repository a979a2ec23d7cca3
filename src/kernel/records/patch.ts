import { Part } from './part';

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
  readonly kind: i32;
  readonly area: f32;
  readonly part: Part;
  /** −1 if its emission is black. */
  readonly lightId: i32;
}
