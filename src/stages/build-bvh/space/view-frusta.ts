// What a camera sees, as frusta.
import {
  add,
  column,
  fromAxes,
  length,
  type Matrix,
  multiply,
  rotation,
  scale,
  subtract,
  transformVector,
  type Vec2,
} from '../../../domain/matrix.js';
import { type Camera, cameraToWorld } from '../../../domain/scene/camera.js';
import type { Film } from '../../../domain/scene/film.js';
import { focusDistanceOf } from '../cameras/lens.js';
import { filmPlaneOf } from '../cameras/pack-camera.js';
import type { FilmPlane } from '../cameras/planar.js';
import type { Frustum } from './frustum.js';

export interface ViewFrusta {
  /** They divide the picture among them. */
  readonly cells: readonly Frustum[];
  /** Holds all of the camera's rays. A panorama has none. */
  readonly whole?: Frustum;
  /** The picture's longer side at some depth, in the scene's units. A wide angle counts as no more than the distance. */
  widthAt(depth: number): number;
  /** The inverse of `widthAt`: Infinity if the picture is never as wide, and 0 if it always is. */
  depthAt(width: number): number;
}

/** Cells along a side of the film, and along a side of each face of a panorama's cube. */
const CELLS = 5;
const FACE_CELLS = 2;
const FACE: FilmPlane = { corner: [-1, 1, -1], right: [2, 0, 0], down: [0, -2, 0] };
const FACE_TURNS = [
  ...[0, 90, 180, 270].map((angle) => rotation([0, 1, 0], angle)),
  ...[90, 270].map((angle) => rotation([1, 0, 0], angle)),
];

/** Of the rectangle that reaches `half` each way from `center`, both in the plane's pixels. */
function frustumOf(camera: Camera, toWorld: Matrix, plane: FilmPlane, center: Vec2, half: Vec2): Frustum {
  const { near, far = Infinity } = camera;
  const [corner, right, down] = [plane.corner, plane.right, plane.down].map((v) => transformVector(toWorld, v));
  const middle = add(corner, add(scale(right, center[0]), scale(down, center[1])));
  const parallel = camera.type === 'orthographic';
  const step = parallel ? transformVector(toWorld, [0, 0, -1]) : middle;
  const origin = add(column(toWorld, 3), subtract(middle, step));
  const toScene = fromAxes(scale(right, half[0]), scale(down, half[1]), step, origin);
  return { toScene, base: parallel ? 1 : 0, slope: parallel ? 0 : 1, near, far };
}

function cellsOf(
  camera: Camera,
  toWorld: Matrix,
  plane: FilmPlane,
  [width, height]: Vec2,
  count: number,
  shift: Vec2,
): Frustum[] {
  const half: Vec2 = [width / count / 2, height / count / 2];
  return Array.from({ length: count ** 2 }, (_, cell) => {
    const [x, y] = [2 * (cell % count) + 1, 2 * Math.floor(cell / count) + 1];
    return frustumOf(camera, toWorld, plane, [shift[0] + x * half[0], shift[1] + y * half[1]], half);
  });
}

/** With the rays that start anywhere on a lens and meet on the plane of focus. */
function withLens(frustum: Frustum, camera: Camera, toWorld: Matrix): Frustum {
  if (!('apertureRadius' in camera) || camera.apertureRadius === 0) return frustum;
  const sides = (matrix: Matrix): number[] => [0, 1].map((axis) => length(column(matrix, axis)));
  // Twice the radius leaves room for a square opening and a skewed film.
  const base = (2 * camera.apertureRadius * Math.max(...sides(toWorld))) / Math.min(...sides(frustum.toScene));
  return { ...frustum, base, slope: 1 + base / focusDistanceOf(camera) };
}

const widening = (rate: number): Pick<ViewFrusta, 'widthAt' | 'depthAt'> => ({
  widthAt: (depth) => rate * depth,
  depthAt: (width) => width / rate,
});

export function viewFrusta(camera: Camera, film: Film): ViewFrusta {
  const toWorld = cameraToWorld(camera);
  const depthUnit = length(column(toWorld, 2));
  if (camera.type === 'equirectangular') {
    const cells = FACE_TURNS.flatMap((turn) =>
      cellsOf(camera, multiply(toWorld, turn), FACE, [1, 1], FACE_CELLS, [0, 0]),
    );
    return { cells, ...widening(depthUnit) };
  }
  const { width, height, filter } = film;
  const { shift } = camera;
  const plane = filmPlaneOf(camera, film);
  const cells = cellsOf(camera, toWorld, plane, [width, height], CELLS, shift);
  const center: Vec2 = [shift[0] + width / 2, shift[1] + height / 2];
  const half: Vec2 = [width / 2 + filter.radius, height / 2 + filter.radius];
  const whole = withLens(frustumOf(camera, toWorld, plane, center, half), camera, toWorld);
  const side = Math.max(
    width * length(transformVector(toWorld, plane.right)),
    height * length(transformVector(toWorld, plane.down)),
  );
  if (camera.type !== 'orthographic') return { cells, whole, ...widening(Math.min(side, depthUnit)) };
  return { cells, whole, widthAt: () => side, depthAt: (wanted) => (wanted > side ? Infinity : 0) };
}
