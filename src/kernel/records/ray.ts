import { Vec3 } from '../math/vector';

/** The points origin + t·direction for t in (0, reach). The direction has unit length. */
@unmanaged
export class Ray {
  origin: Vec3;
  direction: Vec3;
  tMax: f32;
}

/** A ray from the camera, and where on the film it came from. */
@unmanaged
export class CameraSample extends Ray {
  pixelX: i32;
  pixelY: i32;
  filmX: f32;
  filmY: f32;
  /** The camera's weight for the ray. The film applies it to what the integrator returns. */
  weight: f32;
  /** The pixel filter's, likewise. */
  filterWeight: f32;
  /** How many first bounces the pixel is worth. */
  branches: i32;
}
