// The contract of every camera. Film positions are in pixels of the whole film, from its top left corner.
import { Vec3 } from '../math/vector';
import { Medium } from '../media/contract';

@unmanaged
export class Camera {
  kind: i32;
  medium: Medium | null;
  /** Its rays have one direction, as an orthographic camera's do. */
  parallel: bool;
}

/** How the camera sees a point of the scene, through one point of its lens. */
@unmanaged
export class CameraLink {
  /** Where a shadow ray from the point ends: on the lens, or on the near plane if there is one. */
  target: Vec3;
  /** From the point towards the lens. */
  direction: Vec3;
  /** It may lie outside the film, where a wide filter still reaches in. */
  filmX: f32;
  filmY: f32;
  /**
   * Pixels of film for each unit of area that faces the lens at the point. So it is also the density, per such area,
   * with which a pass of one sample a pixel reaches the point.
   */
  density: f32;
  /** The weight that `generateRay` gives this ray: 1, or less where the lens vignettes. */
  weight: f32;
}
