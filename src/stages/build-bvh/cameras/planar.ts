import {
  add,
  column,
  determinant,
  dot,
  fromAxes,
  invert,
  length,
  scale,
  subtract,
  transformVector,
  transpose,
  type Vec3,
} from '../../../domain/matrix.js';
import type { Camera } from '../../../domain/scene/camera.js';
import type { Film } from '../../../domain/scene/film.js';
import { depthSpan, type View } from './view.js';

/** A flat film at depth 1 in the camera's frame. */
export interface FilmPlane {
  /** Its top left corner. */
  readonly corner: Vec3;
  /** From one pixel to the next. */
  readonly right: Vec3;
  readonly down: Vec3;
}

/** A film of the given size about the view axis. */
export function centeredPlane(film: Film, width: number, height: number): FilmPlane {
  return {
    corner: [-width / 2, height / 2, -1],
    right: [width / film.width, 0, 0],
    down: [0, -height / film.height, 0],
  };
}

/** The vectors whose dot products with any other give its coordinates in the basis x, y, z. */
export function dualBasis(x: Vec3, y: Vec3, z: Vec3): readonly Vec3[] {
  const rows = transpose(invert(fromAxes(x, y, z)));
  return [0, 1, 2].map((index) => column(rows, index));
}

/** The fields of the kernel's `PlanarCamera`, anchored in the middle of the film, and whether the camera is remote. */
export function planarFields(view: View, camera: Camera, plane: FilmPlane) {
  const { film, toWorld, sphere, medium } = view;
  const parallel = camera.type === 'orthographic';
  const [anchorX, anchorY] = [film.width / 2, film.height / 2];
  const [corner, right, down] = [plane.corner, plane.right, plane.down].map((v) => transformVector(toWorld, v));
  const middle = add(corner, add(scale(right, anchorX + camera.shift[0]), scale(down, anchorY + camera.shift[1])));
  const step = parallel ? transformVector(toWorld, [0, 0, -1]) : middle;
  const origin = add(column(toWorld, 3), subtract(middle, step));

  const toLocalDepth = dualBasis(right, down, step)[2];
  const centerDepth = dot(subtract(sphere.center, origin), toLocalDepth);
  const { start, depthRange, isRemote } = depthSpan(
    camera,
    centerDepth,
    sphere.radius * length(toLocalDepth),
    view.start,
  );

  const depthUnit = parallel ? length(step) : 1;
  const axis = scale(step, 1 / depthUnit);
  const [toColumn, toRow, toDepth] = dualBasis(right, down, axis);
  const fields = {
    medium,
    parallel,
    start: start * depthUnit,
    depthRange: depthRange * depthUnit,
    anchor: add(origin, scale(step, start)),
    axis,
    right,
    down,
    toColumn,
    toRow,
    toDepth,
    anchorX,
    anchorY,
    pixelPdf: 1 / Math.abs(determinant(fromAxes(right, down, axis))),
  };
  return { fields, isRemote };
}
