// Nested and touching media. Where volumes overlap, the one of higher priority fills the overlap (Schmidt and Budge
// 2002). What lies on either side of a boundary is found from the geometry, and not from the way that a path came, so
// paths from the camera and from the lights always agree on it.
import { Vec3 } from '../math/vector';
import { Medium } from './medium';

/** The inside of a shape that refracts or holds a medium. Each instance of it is a volume of its own. */
@unmanaged
export class Volume {
  /** The box around the other volumes that may overlap it. It is empty if there are none. */
  readonly neighborsMin: Vec3;
  readonly neighborsMax: Vec3;
  readonly medium: Medium | null;
  /** Its index of refraction; 0 if its boundary does not refract, so that it has the index of what is around it. */
  readonly ior: f32;
  /** As in `dispersedIndex`. */
  readonly dispersion: f32;
  readonly priority: i32;
  /** What it encloses, before any instance's transform. Of equal priorities, the smaller volume is the inner one. */
  readonly size: f32;
  /** Decides between volumes of equal size. */
  readonly id: i32;
  /** Whether it has an inside that can be told from any point, and so can hold other volumes. */
  readonly closed: bool;
  /** Whether its boundary faces inwards. `medium` and `ior` are then those in front of it, and it has no neighbours. */
  readonly isCavity: bool;
}
