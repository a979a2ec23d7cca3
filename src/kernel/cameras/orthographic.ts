import { dot, minus, negate, plus, plusScaled, Vec3, xOf, yOf } from '../math/vector';
import { CameraLink } from '../records/camera';
import { Ray } from '../records/ray';
import { filmPositionAt, offsetOnFilm, PlanarCamera } from './planar';

/** Its `axis` has unit length, so depths are distances and `pixelPdf` is per area. */
@unmanaged
export class OrthographicCamera extends PlanarCamera {}

export function orthographicRay(camera: OrthographicCamera, filmX: f32, filmY: f32, ray: Ray): f32 {
  ray.origin = plus(camera.anchor, offsetOnFilm(camera, filmX, filmY));
  ray.direction = camera.axis;
  ray.tMax = camera.depthRange;
  return 1;
}

export function linkToOrthographic(camera: OrthographicCamera, point: Vec3, link: CameraLink): bool {
  const beyondStart = dot(minus(point, camera.anchor), camera.toDepth);
  const film = filmPositionAt(camera, minus(point, camera.anchor));
  link.target = plusScaled(point, camera.axis, -beyondStart);
  link.direction = negate(camera.axis);
  link.filmX = xOf(film);
  link.filmY = yOf(film);
  link.pdf = camera.pixelPdf;
  link.weight = 1;
  return beyondStart > 0 && beyondStart < camera.depthRange;
}
