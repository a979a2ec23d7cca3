import {
  column,
  cross,
  determinant,
  dot,
  invert,
  length,
  type Matrix,
  normalize,
  scale,
  type Vec3,
} from '../../../domain/matrix.js';
import type { Address, Heap } from '../../../runtime/heap.js';
import { ChildKind, Layout, PatchKind, QuadricKind } from '../../../runtime/layout.generated.js';
import { quadricBox } from './bounds.js';
import { padded } from './boxes.js';
import { MIN_AREA, type PackedPatch } from './patch.js';
import type { PlacedQuadric } from './primitives.js';
import type { Subtree } from './tree.js';

const UNIT_AREA = { Sphere: 4 * Math.PI, Disk: Math.PI, Tube: 2 * Math.PI };
/** Steps of the midpoint rule over half a turn; they give an ellipsoid's area to about 1e-4. */
const STEPS = 64;
/** The cosine and the sine at the middle of each step, around the axis and from pole to pole. */
const TURNS = Array.from({ length: STEPS }, (_, step) => ((step + 0.5) * Math.PI) / STEPS).map((angle) => [
  Math.cos(angle),
  Math.sin(angle),
]);
const LATITUDES = TURNS.map(([cosine, sine]) => [sine, -cosine]);
/** Stretches that differ by less than this share count as equal. */
const EVEN = 1e-6;

/** The kernel's `Affine`. */
const affineFields = (matrix: Matrix): Record<'x' | 'y' | 'z' | 'origin', Vec3> => ({
  x: column(matrix, 0),
  y: column(matrix, 1),
  z: column(matrix, 2),
  origin: column(matrix, 3),
});

/** The mean length of `cofactors` times the unit shape's normal. */
function meanStretch(kind: 'Sphere' | 'Tube', cofactors: readonly Vec3[]): number {
  const [a, b, c] = cofactors;
  const [aa, bb, cc, ab, bc, ca] = [dot(a, a), dot(b, b), dot(c, c), dot(a, b), dot(b, c), dot(c, a)];
  // Opposite normals stretch alike, so half a turn is enough.
  const level = TURNS.map(([x, z]) => aa * x * x + 2 * ca * x * z + cc * z * z);
  const mixed = TURNS.map(([x, z]) => 2 * (ab * x + bc * z));
  let total = 0;
  let weights = 0;
  for (const [radius, y] of kind === 'Tube' ? [[1, 0]] : LATITUDES) {
    const [p, q, r] = [radius * radius, radius * y, bb * y * y];
    let ring = 0;
    for (let turn = 0; turn < STEPS; turn++) ring += Math.sqrt(Math.abs(p * level[turn] + q * mixed[turn] + r));
    total += radius * ring;
    weights += radius * STEPS;
  }
  return total / weights;
}

/** How the transform stretches area: on average, and at most. `max` is 0 if that is the same everywhere. */
function stretchOf({ kind, matrix }: PlacedQuadric): { mean: number; max: number } {
  const { x, y, z } = affineFields(matrix);
  const [acrossX, acrossY, acrossZ] = [cross(y, z), cross(z, x), cross(x, y)];
  if (kind === 'Disk') return { mean: length(acrossY), max: 0 };
  const used = kind === 'Tube' ? [acrossX, acrossZ] : [acrossX, acrossY, acrossZ];
  // Gershgorin's bound on the largest singular value; exact unless the shape is sheared.
  const max = Math.sqrt(Math.max(...used.map((a) => used.reduce((sum, b) => sum + Math.abs(dot(a, b)), 0))));
  if (used.every((across) => length(across) > max * (1 - EVEN))) return { mean: length(acrossX), max: 0 };
  return { mean: meanStretch(kind, [acrossX, acrossY, acrossZ]), max };
}

/** Undefined if the quadric is too small to be a light. */
export function packQuadricPatch(
  heap: Heap,
  placed: PlacedQuadric,
  quadric: Address,
  part: Address,
  flipNormals: boolean,
): PackedPatch | undefined {
  const { mean, max } = stretchOf(placed);
  const area = UNIT_AREA[placed.kind] * mean;
  if (!(area > MIN_AREA)) return undefined;
  const kind = placed.kind === 'Sphere' && max === 0 ? PatchKind.Sphere : PatchKind.Quadric;
  const address = heap.create(Layout.QuadricPatch, { kind, area, part, lightId: -1, quadric, maxStretch: max });
  heap.write(Layout.Quadric, quadric, { patch: address });
  const normal = placed.kind === 'Disk' ? scale(normalize(column(placed.matrix, 1)), flipNormals ? -1 : 1) : undefined;
  return { address, area, box: quadricBox(placed), normal };
}

/** The transform must be invertible. */
export function packQuadric(
  heap: Heap,
  placed: PlacedQuadric,
  part: Address,
  flipNormals: boolean,
): { address: Address; subtree: Subtree } {
  const inverse = invert(placed.matrix);
  const rows = [0, 4, 8].map((at) => ({
    x: inverse[at],
    y: inverse[at + 1],
    z: inverse[at + 2],
    offset: inverse[at + 3],
  }));
  const address = heap.create(Layout.Quadric, {
    ...affineFields(placed.matrix),
    kind: QuadricKind[placed.kind],
    toLocal: heap.createAll(Layout.PreciseRow, rows),
    side: flipNormals ? -1 : 1,
    volume: Math.abs(determinant(placed.matrix)),
    part,
  });
  return { address, subtree: { child: address + ChildKind.Quadric, box: padded(quadricBox(placed)) } };
}
