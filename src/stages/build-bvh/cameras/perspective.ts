import { radians } from '../../../domain/matrix.js';
import type { Film } from '../../../domain/scene/film.js';
import { centeredPlane, type FilmPlane } from './planar.js';
import type { CameraOf } from './view.js';

type Perspective = CameraOf<'perspective'>;

/** The length on the film that the field of view spans, in heights of a pixel. */
export function fovSpan({ fovAxis, pixelAspect }: Pick<Perspective, 'fovAxis' | 'pixelAspect'>, film: Film): number {
  const width = film.width * pixelAspect;
  const { height } = film;
  const spans = {
    horizontal: width,
    vertical: height,
    diagonal: Math.hypot(width, height),
    smaller: Math.min(width, height),
    larger: Math.max(width, height),
  };
  return spans[fovAxis];
}

export function perspectivePlane(camera: Pick<Perspective, 'fov' | 'fovAxis' | 'pixelAspect'>, film: Film): FilmPlane {
  const pixelHeight = (2 * Math.tan(radians(camera.fov) / 2)) / fovSpan(camera, film);
  return centeredPlane(film, film.width * camera.pixelAspect * pixelHeight, film.height * pixelHeight);
}
