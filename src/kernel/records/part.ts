import { Material } from './bsdf';
import { Medium } from './medium';
import { Volume } from './volume';
import { world } from './world';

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
  /** Whether passing through puts a ray in `interior` or `exterior`, rather than leaving its medium as it was. */
  readonly boundsMedia: bool;
  /** Whether some light may pass straight through: alpha, thin glass, or a medium's invisible boundary. */
  readonly crossable: bool;
  /** Whether shading needs u, v, `dpdu` and `dpdv`. They are left unset otherwise. */
  readonly textured: bool;
  /** Whether `dpdu` and `dpdv` are the edges of a quad, whose lengths one kind of bump map depends on. */
  readonly edgeTangents: bool;
  readonly denoise: bool;
  /** Whether the camera sees through it from behind. */
  readonly cullsBackFaces: bool;

  get material(): Material {
    return world.materials.get(this.materialId);
  }
}
