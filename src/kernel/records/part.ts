import { Material } from './bsdf';
import { Medium } from './medium';
import { Volume } from './volume';
import { world } from './world';

/** How a surface lets light through, in the order of how much of it is stopped or turned. */
export const enum Barrier {
  /** Light may pass it into the same space: alpha, thin glass or a translucent leaf. */
  Sheet,
  MediumBoundary,
  Refracting,
  Opaque,
}

/** What the triangles of one material slot of one shape, or one analytic shape, have in common. */
@unmanaged
export class Part {
  readonly materialId: i32;
  readonly interior: Medium | null;
  readonly exterior: Medium | null;
  /** What it bounds, if that nests with other volumes. Those then overrule `interior` and `exterior`. */
  readonly volume: Volume | null;
  /** The shape's place in the scene's list, for messages. */
  readonly shapeIndex: i32;
  readonly barrier: Barrier;
  /** If it emits and lies back to back with another face, how far from it a ray is clear of both; otherwise 0. */
  readonly clearance: f32;
  /** Whether passing through puts a ray in `interior` or `exterior`, rather than leaving its medium as it was. */
  readonly boundsMedia: bool;
  /** Whether some light may pass straight through: alpha, thin glass, or a medium's invisible boundary. */
  readonly crossable: bool;
  /** Whether specular connections bounce at it. */
  readonly isSmoothGlass: bool;
  /** Whether shading needs u, v, `dpdu` and `dpdv`. They are left unset otherwise. */
  readonly textured: bool;
  /** Whether `dpdu` and `dpdv` are the edges of a quad, whose lengths one kind of bump map depends on. */
  readonly edgeTangents: bool;
  /** Whether its material is a shadow catcher. */
  readonly catchesShadows: bool;
  readonly denoise: bool;
  /** Whether the camera sees through it from behind. */
  readonly cullsBackFaces: bool;

  get material(): Material {
    return world.materials.get(this.materialId);
  }
}
