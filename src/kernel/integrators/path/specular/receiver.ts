import { dot, plusScaled, Vec3 } from '../../../math/vector';
import { Medium } from '../../../records/medium';
import { Surface } from '../../../records/surface';
import { shadowPoint } from '../../../shapes/spawn';
import { LightPoint } from './light-point';

/** The vertex at the near end of a specular connection, and the point of a light that it is to be joined to. */
@unmanaged
export class Receiver {
  position: Vec3;
  /** As in `Surface`, like `error`. Both are zero in a medium. */
  normal: Vec3;
  error: f32;
  /** For dispersive glass. */
  wavelength: f32;
  /** The most bounces that a chain may take. */
  maxBounces: i32;
  frontMedium: Medium | null;
  backMedium: Medium | null;
  light: LightPoint;
  /** If it is set, chains start where this surface's shadow rays do. */
  softened: Surface | null;

  /** It is in no medium until one is set. */
  place(position: Vec3, normal: Vec3, error: f32): void {
    this.position = position;
    this.normal = normal;
    this.error = error;
    this.frontMedium = null;
    this.backMedium = null;
    this.softened = null;
  }

  /** As `leavingPoint`, or as `shadowPoint`. */
  originTowards(direction: Vec3): Vec3 {
    const softened = this.softened;
    if (softened) return shadowPoint(softened, direction);
    return plusScaled(this.position, this.normal, copysign<f32>(this.error, dot(direction, this.normal)));
  }

  mediumTowards(direction: Vec3): Medium | null {
    return dot(direction, this.normal) < 0 ? this.backMedium : this.frontMedium;
  }
}
