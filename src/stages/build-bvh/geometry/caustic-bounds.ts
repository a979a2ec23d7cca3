// Spheres around the shapes that make caustics. Each must hold its shape over the whole frame, since specular
// connections look for no glass outside them.
import {
  column,
  determinant,
  dot,
  length,
  type Matrix,
  subtract,
  transformPoint,
  transpose,
} from '../../../domain/matrix.js';
import type { Packing, Sphere } from '../../../runtime/packing.js';
import type { PlacedQuadric, PlacedTriangles, Triangles } from '../shapes/primitive.js';
import { quadricBox } from './bounds.js';
import { boxOfPoints, byAxis, centerOf } from './boxes.js';
import { type BakedMesh, bakedMesh, slotOf } from './flat-patches.js';
import type { PackedShape } from './pack-group.js';
import { writeSpan } from './triangle-span.js';

/** Around a shape that makes caustics. */
export interface CausticBounds extends Sphere {
  /** The mean area that the shape shows. */
  readonly projectedArea: number;
  /** Whether it is glass, and not a mirror. */
  readonly refracts?: boolean;
}

/** Gershgorin's bound on the largest singular value. It is exact if the columns are at right angles. */
function columnStretch(matrix: Matrix): number {
  const [x, y, z] = [column(matrix, 0), column(matrix, 1), column(matrix, 2)];
  const [xy, yz, zx] = [Math.abs(dot(x, y)), Math.abs(dot(y, z)), Math.abs(dot(z, x))];
  return Math.sqrt(Math.max(dot(x, x) + xy + zx, dot(y, y) + xy + yz, dot(z, z) + yz + zx));
}

/** No length grows by more than this. */
const maxStretch = (matrix: Matrix): number => Math.min(columnStretch(matrix), columnStretch(transpose(matrix)));

function quadricBounds(quadric: PlacedQuadric): CausticBounds {
  const box = quadricBox(quadric);
  const sides = subtract(box.max, box.min);
  const { halfHeight } = quadric.unit;
  const size = (halfHeight ? length(sides) : Math.max(...sides)) / 2;
  return {
    center: centerOf(box),
    radius: Math.min(length(sides) / 2, halfHeight ? Infinity : maxStretch(quadric.matrix)),
    projectedArea: Math.PI * size ** 2 * (halfHeight === undefined ? 1 : 0.5),
  };
}

/** Of each slot's triangles; undefined if they have no area. It makes no arrays in its loop, as that runs for millions. */
function measureSlots(mesh: BakedMesh): (CausticBounds | undefined)[] {
  const { parts, positions, source } = mesh;
  const { indices } = source;
  const spanned = new Float64Array(3);
  const areas = new Float64Array(parts.length);
  const lows = new Float64Array(3 * parts.length).fill(Infinity);
  const highs = new Float64Array(3 * parts.length).fill(-Infinity);
  function include(vertex: number, entry: number): void {
    for (let axis = 0; axis < 3; axis++) {
      const coordinate = positions[vertex + axis];
      if (coordinate < lows[entry + axis]) lows[entry + axis] = coordinate;
      if (coordinate > highs[entry + axis]) highs[entry + axis] = coordinate;
    }
  }
  for (let at = 0; at < indices.length; at += 3) {
    const a = 3 * indices[at];
    const b = 3 * indices[at + 1];
    const c = 3 * indices[at + 2];
    writeSpan(spanned, positions, a, b, c);
    const span = Math.sqrt(spanned[1] * spanned[1] + spanned[2] * spanned[2] + spanned[0] * spanned[0]);
    if (!(span > 0 && span < Infinity)) continue;
    const slot = slotOf(mesh, at / 3);
    areas[slot] += span / 2;
    include(a, 3 * slot);
    include(b, 3 * slot);
    include(c, 3 * slot);
  }
  return Array.from(areas, (area, slot) => {
    if (!(area > 0)) return undefined;
    const [min, max] = [lows, highs].map((corner) => byAxis((axis) => corner[3 * slot + axis]));
    // A convex body shows a quarter of its area, on average (Cauchy).
    return { center: centerOf({ min, max }), radius: length(subtract(max, min)) / 2, projectedArea: area / 4 };
  });
}

/** Around a slot in two poses, and so in all between them. */
function joinPoses(a: CausticBounds | undefined, b: CausticBounds | undefined): CausticBounds | undefined {
  if (!a || !b) return a ?? b;
  const center = centerOf(boxOfPoints([a.center, b.center]));
  const radius = Math.max(a.radius, b.radius) + length(subtract(a.center, center));
  return { center, radius, projectedArea: Math.max(a.projectedArea, b.projectedArea) };
}

/** Each mesh's bounds where it was last placed, so that a change of material does not go through its triangles again. */
const latestBounds = new WeakMap<Triangles, { readonly key: string; readonly bounds: (CausticBounds | undefined)[] }>();

function slotBounds(shape: PackedShape, placed: PlacedTriangles, index: number): (CausticBounds | undefined)[] {
  const key = `${shape.parts.length} ${placed.matrix}`;
  const latest = latestBounds.get(placed.mesh);
  const bounds = latest?.key === key ? latest.bounds : measureSlots(bakedMesh(shape, placed, index));
  latestBounds.set(placed.mesh, { key, bounds });
  return bounds;
}

/** One for each quadric or slot whose material focuses. */
export function causticBoundsOf(packing: Packing, shape: PackedShape): CausticBounds[] {
  const { parts, primitives, records } = shape;
  if (!parts.some(({ focuses }) => focuses)) return [];
  const refracts = (slot: number): boolean => parts[slot].contents !== undefined;
  return primitives.flatMap((primitive, index) => {
    if (!('mesh' in primitive)) return { ...quadricBounds(primitive), refracts: refracts(0) };
    const bounds = packing.once(`caustic bounds of ${records[index]} ${parts.length}`, () =>
      (shape.keys?.poses ?? [primitive])
        .map((pose) => slotBounds(shape, pose, index))
        .reduce((all, next) => all.map((each, slot) => joinPoses(each, next[slot]))),
    );
    return bounds.flatMap((each, slot) => (each && parts[slot].focuses ? { ...each, refracts: refracts(slot) } : []));
  });
}

/** Around all the places that the matrices take the bounds to. */
export function movedBounds(
  matrices: readonly Matrix[],
  { center, radius, projectedArea, refracts }: CausticBounds,
): CausticBounds {
  const growth = matrices.reduce((max, matrix) => Math.max(max, Math.cbrt(Math.abs(determinant(matrix)))), 0);
  const stretch = matrices.reduce((max, matrix) => Math.max(max, maxStretch(matrix)), 0);
  const { min, max } = boxOfPoints(matrices.map((matrix) => transformPoint(matrix, center)));
  return {
    center: centerOf({ min, max }),
    radius: radius * stretch + length(subtract(max, min)) / 2,
    projectedArea: projectedArea * growth ** 2,
    refracts,
  };
}
