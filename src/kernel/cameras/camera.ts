// Dispatches to the cameras by their kind.
import { dot, length, Vec3 } from '../math/vector';
import { Camera, CameraKind, CameraLink } from '../records/camera';
import { Ray } from '../records/ray';
import {
  EquirectangularCamera,
  equirectangularPdf,
  equirectangularRay,
  linkToEquirectangular,
} from './equirectangular';
import { linkToOrthographic, OrthographicCamera, orthographicRay } from './orthographic';
import { linkToPerspective, PerspectiveCamera, perspectivePdf, perspectiveRay } from './perspective';
import { PlanarCamera } from './planar';

/** Sets the ray for a film position and a point (u, v) of the lens. Returns its weight: 0 if it is blocked. */
export function generateRay(camera: Camera, filmX: f32, filmY: f32, u: f32, v: f32, ray: Ray): f32 {
  switch (camera.kind) {
    case CameraKind.Perspective:
      return perspectiveRay(changetype<PerspectiveCamera>(camera), filmX, filmY, u, v, ray);
    case CameraKind.Orthographic:
      return orthographicRay(changetype<OrthographicCamera>(camera), filmX, filmY, ray);
    case CameraKind.Equirectangular:
      return equirectangularRay(changetype<EquirectangularCamera>(camera), filmX, filmY, ray);
    default:
      return unreachable();
  }
}

/** False if no ray through that point of the lens reaches `point`. The film's bounds are the caller's to test. */
export function linkToCamera(camera: Camera, point: Vec3, u: f32, v: f32, link: CameraLink): bool {
  switch (camera.kind) {
    case CameraKind.Perspective:
      return linkToPerspective(changetype<PerspectiveCamera>(camera), point, u, v, link);
    case CameraKind.Orthographic:
      return linkToOrthographic(changetype<OrthographicCamera>(camera), point, link);
    case CameraKind.Equirectangular:
      return linkToEquirectangular(changetype<EquirectangularCamera>(camera), point, u, v, link);
    default:
      return unreachable();
  }
}

/** `CameraLink.pdf` for a point on one of the camera's rays. */
export function cameraPdf(camera: Camera, ray: Ray, point: Vec3): f32 {
  switch (camera.kind) {
    case CameraKind.Perspective:
      return perspectivePdf(changetype<PerspectiveCamera>(camera), ray, point);
    case CameraKind.Orthographic:
      return changetype<OrthographicCamera>(camera).pixelPdf;
    case CameraKind.Equirectangular:
      return equirectangularPdf(changetype<EquirectangularCamera>(camera), point);
    default:
      return unreachable();
  }
}

/** How far from the camera one of its rays starts. Add it to a distance along the ray to get one from the camera. */
export function distanceToStart(camera: Camera, ray: Ray): f32 {
  if (camera.kind === CameraKind.Equirectangular) {
    return camera.start / length(changetype<EquirectangularCamera>(camera).toCamera.vector(ray.direction));
  }
  return camera.start / dot(ray.direction, changetype<PlanarCamera>(camera).toDepth);
}
