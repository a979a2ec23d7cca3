import { Spectrum, Vec3 } from '../math/vector';
import { Instance } from './instance';
import { Light } from './light';
import { Medium } from './medium';
import { Part } from './part';
import { Patch } from './patch';
import { Quadric } from './quadric';
import { TriangleLeaf } from './tree';
import { Volume } from './volume';
import { lightAt } from './world';

/** A point on a shape, in world space. */
@unmanaged
export class Surface {
  position: Vec3;
  /** The true normal, on the front side. */
  normal: Vec3;
  /** The interpolated normal, on the same side as `normal`; before bump and normal maps. */
  shadingNormal: Vec3;
  dpdu: Vec3;
  dpdv: Vec3;
  /** The mesh's vertex colour, or white. Set if the part is `textured`. */
  color: Spectrum;
  /** Barycentric, if the point is on a triangle. */
  weights: Vec3;
  u: f32;
  v: f32;
  /** How far along `normal` the true surface may be from `position`, through rounding. */
  error: f32;
  /** From the origin of the ray that found the point. */
  distance: f32;
  part: Part;
  /** The light that this point belongs to, if it emits. */
  light: Light | null;
  /** The piece of that light. */
  patch: Patch | null;
  /** Where `shadowPoint` finds the triangle again. Null unless a ray found the point on a smooth mesh. */
  smoothLeaf: TriangleLeaf | null;
  lane: i32;
  instance: Instance | null;
  /** Where `normalChange` finds the curvature. Null unless the point is on an analytic shape. */
  quadric: Quadric | null;
  /** Whether the ray is to pass as if nothing were there: the face is culled, or lies in a volume of higher priority. */
  skipped: bool;
  /** Whether its index of refraction is not just its material's, because of the volumes on its sides or of dispersion. */
  changesIndex: bool;
  dispersive: bool;
  /** That of the walk that found it, as in `Walk`. */
  wavelength: f32;
  // These four are set if the part has a `volume`. They are the media behind it and in front, and the volumes whose
  // indices of refraction hold there.
  interior: Medium | null;
  exterior: Medium | null;
  innerVolume: Volume | null;
  outerVolume: Volume | null;

  /** Records what the point belongs to. */
  belongTo(part: Part, patch: Patch | null): void {
    this.part = part;
    this.patch = patch;
    this.light = patch !== null && patch.lightId >= 0 ? lightAt(patch.lightId) : null;
    this.smoothLeaf = null;
    this.quadric = null;
    this.skipped = false;
    this.changesIndex = false;
    this.dispersive = false;
  }
}
