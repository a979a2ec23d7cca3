import { Spectrum, Vec3 } from '../math/vector';
import { Slice } from '../memory/arrays';

/** The points origin + t·direction for t in (0, tMax). The direction has unit length. */
@unmanaged
export class Ray {
  origin: Vec3;
  direction: Vec3;
  tMax: f32;
}

/** A ray from the camera, where on the film it came from, and the light that has been found along it. */
@unmanaged
export class CameraSample extends Ray {
  pixelX: i32;
  pixelY: i32;
  filmX: f32;
  filmY: f32;
  /** The camera's weight for the ray, by which the film multiplies `radiance`. */
  weight: f32;
  /** The pixel filter's weight, likewise. */
  filterWeight: f32;
  /** What `radiance` consists of, if the view has `lightLayers`. */
  layers: Slice<Spectrum> | null;
  /** Only `contribute` adds to it. */
  radiance: Spectrum;
}
