import { add, cross, dot, normalize, radians, scale, subtract, type Vec3 } from '../domain/matrix.js';
import type { Camera } from '../domain/scene/camera.js';
import type { Film } from '../domain/scene/film.js';
import { sphereAround } from './build-world/build-bvh.js';
import type { Box } from './build-world/packing.js';

const FOV = 32;
/** The share of the picture that the box may fill. */
const FILL = 0.92;
/** From the shapes towards the camera: the front, a little to the right and above. */
const BACK = normalize([0.45, 0.35, 1]);
const RIGHT = normalize(cross([0, 1, 0], BACK));
const UP = cross(BACK, RIGHT);

function cornersOf({ min, max }: Box): Vec3[] {
  return [min[0], max[0]].flatMap((x) => [min[1], max[1]].flatMap((y) => [min[2], max[2]].map((z): Vec3 => [x, y, z])));
}

/** A camera for a scene that has none: as near as it can be with all of the box in view. */
export function framingCamera(box: Box | undefined, { width, height }: Film): Camera {
  const { center, radius } = sphereAround(box);
  const slope = (FILL * Math.tan(radians(FOV / 2))) / Math.min(width, height);
  const distances = (box ? cornersOf(box) : []).map((corner) => {
    const offset = subtract(corner, center);
    return (
      dot(offset, BACK) + Math.max(Math.abs(dot(offset, RIGHT)) / width, Math.abs(dot(offset, UP)) / height) / slope
    );
  });
  return {
    type: 'perspective',
    position: add(center, scale(BACK, Math.max(1.1 * radius, ...distances))),
    target: center,
    up: [0, 1, 0],
    fov: FOV,
    fovAxis: 'smaller',
    ...{ pixelAspect: 1, apertureRadius: 0, catEye: 0, near: 0, shift: [0, 0] },
  };
}
