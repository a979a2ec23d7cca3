// The camera sees through the backs of single-sided faces. To every other ray they are there.
import { dot, negate, Vec3 } from '../math/vector';
import { Part } from '../records/part';
import { Backing, Surface } from '../records/surface';

/** Which end of a shadow ray is on the camera. */
export const enum CameraEnd {
  Neither,
  Origin,
  Target,
}

/** Whether a camera that looks along `direction` sees through a point of `part`. */
export function isCulled(part: Part, normal: Vec3, direction: Vec3): bool {
  return part.cullsBackFaces && dot(normal, direction) > 0;
}

/** Marks a hit as one to pass, with its emission, if it is culled for a camera that looks along `direction`. */
export function cull(surface: Surface, direction: Vec3): void {
  // Of two faces back to back, one faces the camera.
  if (surface.backing !== Backing.None || !isCulled(surface.part, surface.normal, direction)) return;
  surface.skipped = true;
  surface.light = null;
}

/** The same, for a hit of a shadow ray along `direction`. */
export function cullOnShadowRay(surface: Surface, direction: Vec3, camera: CameraEnd): void {
  if (camera !== CameraEnd.Neither) cull(surface, camera === CameraEnd.Origin ? direction : negate(direction));
}
