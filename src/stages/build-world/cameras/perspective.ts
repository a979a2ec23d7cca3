import { radians } from '../../../domain/matrix.js';
import type { Address } from '../../kernel/heap.js';
import { packLensCamera } from './lens.js';
import { centeredPlane } from './planar.js';
import type { CameraOf, View } from './view.js';

export function packPerspective(view: View, camera: CameraOf<'perspective'>): Address {
  const width = view.film.width * camera.pixelAspect;
  const { height } = view.film;
  const spans = {
    horizontal: width,
    vertical: height,
    diagonal: Math.hypot(width, height),
    smaller: Math.min(width, height),
    larger: Math.max(width, height),
  };
  const pixelHeight = (2 * Math.tan(radians(camera.fov) / 2)) / spans[camera.fovAxis];
  return packLensCamera(view, camera, centeredPlane(view, width * pixelHeight, height * pixelHeight));
}
