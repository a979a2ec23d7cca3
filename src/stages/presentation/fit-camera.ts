// Places a camera so that a model's projected vertices are centred in the picture and fill most of it.
import type { LoadedScene } from '../../domain/assets.js';
import type { Subject } from '../../domain/loaded-model.js';
import {
  add,
  cross,
  dot,
  fromAxes,
  length,
  normalize,
  scale,
  subtract,
  transformVector,
  transpose,
  type Vec2,
  type Vec3,
} from '../../domain/matrix.js';
import type { Camera } from '../../domain/scene/camera.js';
import type { Film } from '../../domain/scene/film.js';
import { openCvPlane } from '../build-bvh/cameras/opencv.js';
import { perspectivePlane } from '../build-bvh/cameras/perspective.js';
import type { FilmPlane } from '../build-bvh/cameras/planar.js';
import { centerOf, sphereAround } from '../build-bvh/geometry/boxes.js';
import { decodeCamera } from '../framing.js';
import { boxOfOutline, revolvedOutline } from './outline.js';

/** About a 55 mm lens on 35 mm film, which enlarges the near end of a long model only a little. */
const LENS = { fov: 25, fovAxis: 'smaller' } as const;
/** The share of the picture's width or height that the model spans, whichever is the greater. */
const FILL = 0.8;
/** In radii of the model. A very wide lens would otherwise touch it. */
const MIN_CLEARANCE = 0.05;
/** Likewise. The rays of a parallel projection start beyond the ground's rim. */
const PARALLEL_DISTANCE = 8;
const CENTERING_STEPS = 8;

type Given = NonNullable<LoadedScene['framing']>;

// Below, points are in the camera's axes (+X right, +Y up, +Z back), and `axis` is 0 or 1.

const maxOf = (points: readonly Vec3[], value: (point: Vec3) => number): number =>
  points.reduce((max, point) => Math.max(max, value(point)), -Infinity);

/** The eye's z at which the two planes of this slope touch the points. If it `slides`, it may move along `axis`. */
function touchingDepth(points: readonly Vec3[], axis: number, slope: number, slides: boolean): number {
  const sides = [1, -1].map((sign) => maxOf(points, (point) => point[2] + (sign * point[axis]) / slope));
  return slides ? (sides[0] + sides[1]) / 2 : Math.max(...sides);
}

/** The eye's coordinate at which the points reach equally far to both sides, by Newton's method. */
function centeredAlong(points: readonly Vec3[], axis: number, eyeZ: number): number {
  let eye = 0;
  for (let step = 0; step < CENTERING_STEPS; step++) {
    const slopeOf = (point: Vec3): number => (point[axis] - eye) / (eyeZ - point[2]);
    const [low, high] = [-1, 1].map((sign) =>
      points.reduce((best, point) => (sign * slopeOf(point) > sign * slopeOf(best) ? point : best)),
    );
    eye += (slopeOf(low) + slopeOf(high)) / (1 / (eyeZ - low[2]) + 1 / (eyeZ - high[2]));
  }
  return eye;
}

function perspectiveEye(points: readonly Vec3[], plane: FilmPlane, film: Film, radius: number, slides: boolean): Vec3 {
  const halfSize: Vec2 = [(plane.right[0] * film.width) / 2, (-plane.down[1] * film.height) / 2];
  // A shear brings the middle of the film onto the view axis, where a calibrated camera may not have it.
  const middle = add(plane.corner, add(scale(plane.right, film.width / 2), scale(plane.down, film.height / 2)));
  const shear = ([x, y, z]: Vec3, sign: number): Vec3 => [x + sign * middle[0] * z, y + sign * middle[1] * z, z];
  const sheared = slides ? points.map((point) => shear(point, 1)) : points;
  const z = Math.max(
    ...halfSize.map((half, axis) => touchingDepth(sheared, axis, FILL * half, slides)),
    maxOf(points, (point) => point[2]) + MIN_CLEARANCE * radius,
  );
  return slides ? shear([centeredAlong(sheared, 0, z), centeredAlong(sheared, 1, z), z], -1) : [0, 0, z];
}

function planeOf(camera: Camera, film: Film): FilmPlane {
  if (camera.type === 'opencv') return openCvPlane(camera, film);
  return perspectivePlane(camera.type === 'perspective' ? camera : { ...LENS, pixelAspect: 1 }, film);
}

/** The width of the parallel view from `eye` that the points fill. */
function parallelWidth(points: readonly Vec3[], eye: Vec3, { width, height }: Film): number {
  const reach = (axis: number): number => maxOf(points, (point) => Math.abs(point[axis] - eye[axis]));
  return (2 * Math.max(reach(0), (reach(1) * width) / height)) / FILL;
}

/**
 * The camera of a model that has none. It has the fields that the caller has `given`, and is placed to suit them.
 * One that `orbits` keeps the model in the picture as it circles its target.
 */
export function fitCamera(subject: Subject, film: Film, given: Given = {}, orbits = false): Camera {
  const { back } = subject;
  const vertices: readonly Vec3[] = subject.outline.length > 0 ? subject.outline : [[0, 0, 0]];
  const { center, radius } = sphereAround(boxOfOutline(vertices));
  const { target: origin = center, up = subject.up, position } = given;
  if (position) {
    const looksAlongUp = length(cross(normalize(subtract(center, position)), subject.up)) < 1e-6;
    return decodeCamera({ target: center, ...(!looksAlongUp && { up }), ...given });
  }

  const right = normalize(cross(up, back));
  const toScene = fromAxes(right, cross(back, right), back);
  const toCamera = transpose(toScene);
  const outline = orbits ? revolvedOutline(vertices, origin, normalize(up)) : vertices;
  const points = outline.map((point) => transformVector(toCamera, subtract(point, origin)));
  const slides = given.target === undefined;
  const camera = decodeCamera({ ...LENS, ...given, up, position: back, target: [0, 0, 0] });

  const [x, y] = slides ? centerOf(boxOfOutline(points)) : [0, 0];
  const eye: Vec3 =
    camera.type === 'orthographic'
      ? [x, y, PARALLEL_DISTANCE * radius + length(subtract(origin, center))]
      : perspectiveEye(points, planeOf(camera, film), film, radius, slides);
  // The target is where the line of sight passes the model's upright axis, so that an orbit turns about that.
  const passing = (eye[1] * dot(up, back)) / dot(up, cross(back, right));
  const target: Vec3 = [eye[0], eye[1], Math.min(passing, eye[2] - MIN_CLEARANCE * radius)];
  const [from, to] = [eye, target].map((point) => add(origin, transformVector(toScene, point)));
  const placed = { ...camera, position: from, target: to };
  if (placed.type !== 'orthographic' || 'width' in given) return placed;
  return { ...placed, width: parallelWidth(points, eye, film) || placed.width };
}
