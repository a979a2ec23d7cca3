import { add, type Vec3 } from '../../../domain/matrix.js';
import type { Address } from '../../kernel/heap.js';
import { packLensCamera } from './lens.js';
import type { CameraOf, View } from './view.js';

export function packOpenCv(view: View, camera: CameraOf<'opencv'>): Address {
  const { width, height } = view.film;
  const { focal, principal, skew, imageSize = [width, height] } = camera;
  /** The inverse of the intrinsic matrix, for a step in the calibration's pixels, with y turned up. */
  const unproject = (columns: number, rows: number): Vec3 => {
    const y = rows / focal[1];
    return [(columns - skew * y) / focal[0], -y, 0];
  };
  return packLensCamera(view, camera, {
    corner: add(unproject(-0.5 - principal[0], -0.5 - principal[1]), [0, 0, -1]),
    right: unproject(imageSize[0] / width, 0),
    down: unproject(0, imageSize[1] / height),
  });
}
