// What a shape's surface encloses.
import { add, determinant, length, type Vec3 } from '../../../domain/matrix.js';
import { once } from '../../../domain/once.js';
import { total } from '../../../domain/total.js';
import type { Primitive, Solid, Triangles } from '../shapes/primitive.js';

export interface Enclosure {
  /** The volume behind the surface. */
  readonly size: number;
  /** `inverted` is closed but faces inwards, as the wall of a bubble in a separate shape does. */
  readonly form: 'closed' | 'open' | 'inverted';
}

/** Sums over triangles. */
interface Moments {
  /** Of the areas times the normals. It vanishes over a closed surface. */
  flux: Vec3;
  area: number;
  /** By the divergence theorem. */
  volume: number;
}

/** A mesh counts as closed if its holes are less than this share of its area. Seams and T-junctions do not matter. */
const MAX_HOLES = 0.01;
/** A sheet with a face on each side encloses less than this, relative to its area to the power 3/2. */
const MIN_VOLUME = 1e-6;

function measureSlots({ positions, indices, slots }: Triangles): Map<number, Moments> {
  const bySlot = new Map<number, Moments>();
  const empty = (): Moments => ({ flux: [0, 0, 0], area: 0, volume: 0 });
  const from = (base: number, corner: number, axis: number): number =>
    positions[3 * indices[corner] + axis] - positions[3 * indices[base] + axis];
  for (let at = 0; at < indices.length; at += 3) {
    const x = (from(at, at + 1, 1) * from(at, at + 2, 2) - from(at, at + 1, 2) * from(at, at + 2, 1)) / 2;
    const y = (from(at, at + 1, 2) * from(at, at + 2, 0) - from(at, at + 1, 0) * from(at, at + 2, 2)) / 2;
    const z = (from(at, at + 1, 0) * from(at, at + 2, 1) - from(at, at + 1, 1) * from(at, at + 2, 0)) / 2;
    const area = Math.sqrt(x * x + y * y + z * z);
    if (!Number.isFinite(area)) continue;
    const moments = once(bySlot, slots?.[at / 3] ?? 0, empty);
    moments.flux = add(moments.flux, [x, y, z]);
    moments.area += area;
    moments.volume += (x * from(0, at, 0) + y * from(0, at, 1) + z * from(0, at, 2)) / 3;
  }
  return bySlot;
}

const measured = new WeakMap<Triangles, Map<number, Moments>>();

/** Before the transform and `flipNormals`. */
function unitEnclosure(shape: Solid, primitive: Primitive, slots: readonly number[]): Enclosure {
  if (!('mesh' in primitive)) {
    if (shape.type === 'sphere') return { size: (4 / 3) * Math.PI, form: 'closed' };
    return shape.type === 'cylinder' && shape.capped ? { size: Math.PI, form: 'closed' } : { size: 0, form: 'open' };
  }
  const bySlot = once(measured, primitive.mesh, () => measureSlots(primitive.mesh));
  const moments = slots.flatMap((slot) => bySlot.get(slot) ?? []);
  const area = total(moments.map((each) => each.area));
  const volume = total(moments.map((each) => each.volume));
  const holes = length(moments.map(({ flux }) => flux).reduce(add, [0, 0, 0]));
  const isClosed = holes < MAX_HOLES * area && Math.abs(volume) > MIN_VOLUME * area * Math.sqrt(area);
  return { size: Math.abs(volume), form: isClosed ? (volume > 0 ? 'closed' : 'inverted') : 'open' };
}

const FLIPPED = { closed: 'inverted', inverted: 'closed', open: 'open' } as const;

/** Of the triangles in these material slots. `primitive` is the shape's first. */
export function enclosureOf(shape: Solid, primitive: Primitive, slots: readonly number[]): Enclosure {
  const { size, form } = unitEnclosure(shape, primitive, slots);
  return { size: size * Math.abs(determinant(primitive.matrix)), form: shape.flipNormals ? FLIPPED[form] : form };
}
