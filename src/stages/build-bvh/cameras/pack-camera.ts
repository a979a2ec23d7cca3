import { column, multiply } from '../../../domain/matrix.js';
import { type Camera, cameraToWorld } from '../../../domain/scene/camera.js';
import type { Film } from '../../../domain/scene/film.js';
import type { Address } from '../../../runtime/heap.js';
import type { Packing, Sphere } from '../../../runtime/packing.js';
import { packMedium } from '../media/pack-medium.js';
import { packEquirectangular } from './equirectangular.js';
import { packLensCamera } from './lens.js';
import { openCvPlane } from './opencv.js';
import { orthographicPlane, packOrthographic } from './orthographic.js';
import { perspectivePlane } from './perspective.js';
import type { FilmPlane } from './planar.js';

export function filmPlaneOf(camera: Exclude<Camera, { type: 'equirectangular' }>, film: Film): FilmPlane {
  switch (camera.type) {
    case 'perspective':
      return perspectivePlane(camera, film);
    case 'opencv':
      return openCvPlane(camera, film);
    case 'orthographic':
      return orthographicPlane(camera, film);
  }
}

/** The kernel's `Camera`. `sphere` holds all shapes, and `start` is as in `View`. It may stand in a volume of `world`. */
export function packCamera(
  packing: Packing,
  camera: Camera,
  film: Film,
  sphere: Sphere,
  start?: number,
  world?: Address,
): Address {
  const toWorld = multiply(packing.toKernel, cameraToWorld(camera));
  const named = packMedium(packing, camera.medium);
  const medium = world ? packing.heap.kernel.findMedium(world, ...column(toWorld, 3), named) >>> 0 : named;
  const view = { packing, film, toWorld, sphere, start, medium };
  if (camera.type === 'equirectangular') return packEquirectangular(view, camera);
  const plane = filmPlaneOf(camera, film);
  return camera.type === 'orthographic' ? packOrthographic(view, camera, plane) : packLensCamera(view, camera, plane);
}
