// A model is never turned. Its camera, studio and ground are turned to suit the axis along which it stands.
import { dot, type Matrix, type Vec3 } from '../../domain/matrix.js';
import { matrixOf } from '../../domain/scene/transform.js';

/** Each axis, and the angles about X, Y and Z that take +Y to it. */
const AXES = {
  x: { up: [1, 0, 0], rotate: [0, 0, -90] },
  y: { up: [0, 1, 0], rotate: [0, 0, 0] },
  z: { up: [0, 0, 1], rotate: [90, 0, 0] },
  '-x': { up: [-1, 0, 0], rotate: [0, 0, 90] },
  '-y': { up: [0, -1, 0], rotate: [0, 0, 180] },
  '-z': { up: [0, 0, -1], rotate: [-90, 0, 0] },
} as const;

export type AxisName = keyof typeof AXES;

export const AXIS_NAMES = Object.keys(AXES) as AxisName[];

export const axisNamed = (name: AxisName): Vec3 => AXES[name].up;

/** The axis that is nearest to `direction`, and the turn that takes +Y to it. With +Z up, the front is then −Y. */
export const uprightNear = (direction: Vec3): { readonly up: Vec3; readonly rotate: Vec3 } =>
  Object.values(AXES).reduce((best, each) => (dot(each.up, direction) > dot(best.up, direction) ? each : best));

/** From a frame with +Y up and +Z in front, to the model's. */
export const uprightFrame = (up: Vec3): Matrix => matrixOf({ rotate: uprightNear(up).rotate }).map(Math.round);
