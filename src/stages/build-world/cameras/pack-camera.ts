import { multiply } from '../../../domain/matrix.js';
import { type Camera, cameraToWorld } from '../../../domain/scene/camera.js';
import type { Film } from '../../../domain/scene/film.js';
import type { Address } from '../../kernel/heap.js';
import { packMedium } from '../media/pack-medium.js';
import type { Packing, Sphere } from '../packing.js';
import { packEquirectangular } from './equirectangular.js';
import { packOpenCv } from './opencv.js';
import { packOrthographic } from './orthographic.js';
import { packPerspective } from './perspective.js';

/** The kernel's `Camera`. `sphere` holds all shapes. */
export function packCamera(packing: Packing, camera: Camera, film: Film, sphere: Sphere): Address {
  const toWorld = multiply(packing.toKernel, cameraToWorld(camera));
  const view = { packing, film, toWorld, sphere, medium: packMedium(packing, camera.medium) };
  switch (camera.type) {
    case 'perspective':
      return packPerspective(view, camera);
    case 'opencv':
      return packOpenCv(view, camera);
    case 'orthographic':
      return packOrthographic(view, camera);
    case 'equirectangular':
      return packEquirectangular(view, camera);
  }
}
