import { add, type Vec3 } from '../../../domain/matrix.js';
import type { Film } from '../../../domain/scene/film.js';
import type { FilmPlane } from './planar.js';
import type { CameraOf } from './view.js';

export function openCvPlane(camera: CameraOf<'opencv'>, { width, height }: Film): FilmPlane {
  const { focal, principal, skew, imageSize = [width, height] } = camera;
  /** The inverse of the intrinsic matrix, for a step in the calibration's pixels, with y turned up. */
  const unproject = (columns: number, rows: number): Vec3 => {
    const y = rows / focal[1];
    return [(columns - skew * y) / focal[0], -y, 0];
  };
  return {
    corner: add(unproject(-0.5 - principal[0], -0.5 - principal[1]), [0, 0, -1]),
    right: unproject(imageSize[0] / width, 0),
    down: unproject(0, imageSize[1] / height),
  };
}
