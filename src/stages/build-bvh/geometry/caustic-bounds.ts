// Spheres around the shapes that make caustics. They only steer samples, so they need not be exact.
import { determinant, length, type Matrix, subtract, transformPoint } from '../../../domain/matrix.js';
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

function quadricBounds(quadric: PlacedQuadric): CausticBounds {
  const box = quadricBox(quadric);
  const sides = subtract(box.max, box.min);
  const { halfHeight } = quadric.unit;
  const radius = (halfHeight ? length(sides) : Math.max(...sides)) / 2;
  return { center: centerOf(box), radius, projectedArea: Math.PI * radius ** 2 * (halfHeight === undefined ? 1 : 0.5) };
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
      slotBounds(shape, primitive, index),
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
  const { min, max } = boxOfPoints(matrices.map((matrix) => transformPoint(matrix, center)));
  return {
    center: centerOf({ min, max }),
    radius: radius * growth + length(subtract(max, min)) / 2,
    projectedArea: projectedArea * growth ** 2,
    refracts,
  };
}
