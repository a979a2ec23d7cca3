import {
  add,
  column,
  dot,
  length,
  type Matrix,
  multiply,
  normalize,
  radians,
  rotation,
  scale,
  subtract,
  transformPoint,
  transformVector,
  translation,
  type Vec3,
} from '../domain/matrix.js';
import { type Camera, cameraToWorld } from '../domain/scene/camera.js';
import { matrixOf } from '../domain/scene/transform.js';
import type { Box } from '../runtime/packing.js';
import { sphereAround } from './build-bvh/geometry/boxes.js';
import { uprightNear } from './presentation/upright.js';

/** The line that a camera circles. */
export interface Orbit {
  readonly pivot: Vec3;
  readonly axis: Vec3;
}

/** Whether `position`, `target` and `up` alone say where the camera is. */
export const isAimed = (camera: Camera): camera is Camera & { readonly target: Vec3 } =>
  camera.target !== undefined && camera.transform === undefined && !(camera.type === 'opencv' && camera.extrinsics);

/**
 * Through the camera's target, along its `up`. A camera that is placed by a matrix names neither: it circles the
 * point ahead of it that is nearest to the middle of `box`, about the axis of the world that is most nearly up.
 */
export function orbitOf(camera: Camera, box: Box | undefined): Orbit {
  if (isAimed(camera)) return { pivot: camera.target, axis: normalize(camera.up) };
  const pose = cameraToWorld(camera);
  const [position, ahead] = [column(pose, 3), normalize(scale(column(pose, 2), -1))];
  const { center, radius } = sphereAround(box);
  const depth = dot(subtract(center, position), ahead);
  return { pivot: add(position, scale(ahead, depth > 0 ? depth : radius / 2)), axis: uprightNear(column(pose, 1)).up };
}

/** The camera after a rigid motion, in the terms that it was written in. */
export function moveCamera(camera: Camera, motion: Matrix): Camera {
  if (!isAimed(camera)) return { ...camera, transform: { matrix: multiply(motion, matrixOf(camera.transform)) } };
  const [position, target] = [camera.position, camera.target].map((point) => transformPoint(motion, point));
  return { ...camera, position, target, up: transformVector(motion, camera.up) };
}

export const turnAbout = ({ pivot, axis }: Orbit, angleInDegrees: number): Matrix =>
  multiply(translation(pivot), rotation(axis, angleInDegrees), translation(scale(pivot, -1)));

/** A camera that frames `box` from one side, drawn back until it does so from every side. */
export function framingAllRound(camera: Camera, box: Box | undefined): Camera {
  const { center, radius } = sphereAround(box);
  if (camera.type !== 'perspective' || camera.target?.some((value, axis) => value !== center[axis])) return camera;
  const back = subtract(camera.position, center);
  const distance = Math.max(length(back), radius / Math.sin(radians(camera.fov / 2)));
  return { ...camera, position: add(center, scale(normalize(back), distance)) };
}
