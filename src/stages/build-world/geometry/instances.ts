import { InputError } from '../../../domain/errors.js';
import { LIMITS } from '../../../domain/limits.js';
import {
  column,
  invert,
  type Matrix,
  multiply,
  scale,
  scaling,
  subtract,
  translation,
} from '../../../domain/matrix.js';
import type { Shape } from '../../../domain/scene/shape.js';
import { matrixOf } from '../../../domain/scene/transform.js';
import { ChildKind, Layout } from '../../kernel/layout.generated.js';
import type { Box, Packing } from '../packing.js';
import { shapesBox } from './bounds.js';
import { centerOf, padded, transformBox } from './boxes.js';
import { type Group, type Member, packGroup } from './pack-group.js';
import { affineFields } from './pack-quadric.js';
import { emits } from './parts.js';
import { keepsVolume, type Solid } from './primitives.js';
import { type Allocation, joinTrees, type Subtree } from './tree.js';

/** What a prototype holds itself, apart from instances of others. */
interface Prototype {
  /** Each copy of a light must be one of its own, so these are never shared. */
  readonly emitting: readonly Solid[];
  readonly shared: readonly Solid[];
  readonly group: Group;
  readonly tree?: Subtree;
  /** From the tree's space, which is centred and of size 1, to the prototype's. */
  readonly fromTree: Matrix;
}

export interface Copy {
  readonly prototype: Prototype;
  readonly tree: Subtree;
  /** From the tree's space to the kernel's. */
  readonly matrix: Matrix;
}

/** The instances of a scene, with all nesting undone. */
export interface Flattened {
  readonly copies: Copy[];
  /** The shapes that cannot share a tree. */
  readonly baked: Member[];
}

function normalizing(box: Box | undefined): Matrix {
  const extent = box ? Math.max(...subtract(box.max, box.min)) : 0;
  const factor = extent > 0 ? 2 ** -Math.round(Math.log2(extent)) : 1;
  return multiply(scaling([factor, factor, factor]), translation(box ? scale(centerOf(box), -1) : [0, 0, 0]));
}

function packPrototype(packing: Packing, name: string, shapeIndex: number): Prototype {
  return packing.once(packing.loaded.scene.prototypes[name], () => {
    const solids = packing.loaded.scene.prototypes[name].filter((shape) => shape.type !== 'instance');
    const shared = solids.filter((shape) => !emits(packing, shape));
    const emitting = solids.filter((shape) => emits(packing, shape));
    const parent = normalizing(shapesBox(packing.loaded, shared));
    const group = packGroup(
      packing,
      shared.map((shape) => ({ shape, parent, shapeIndex })),
    );
    return { emitting, shared, group, tree: joinTrees(packing.heap, group.subtrees), fromTree: invert(parent) };
  });
}

/** A few prototypes that each hold the next one twice make billions of copies, so count before making any. */
function countCopies(packing: Packing, shapes: readonly Shape[], known: Map<string, number>): number {
  let count = 0;
  for (const shape of shapes) {
    if (shape.type !== 'instance') continue;
    if (!known.has(shape.of)) {
      const inner = packing.loaded.scene.prototypes[shape.of];
      const lights = inner.filter((each) => each.type !== 'instance' && emits(packing, each)).length;
      known.set(shape.of, 1 + lights + countCopies(packing, inner, known));
    }
    count += known.get(shape.of) ?? 0;
  }
  return count;
}

export function flattenInstances(packing: Packing, shapes: readonly Shape[]): Flattened {
  const count = countCopies(packing, shapes, new Map());
  if (count > LIMITS.shapes) {
    throw new InputError({
      field: 'shapes',
      message: `the instances unfold into ${count} copies and the limit is ${LIMITS.shapes}`,
    });
  }
  const flattened: Flattened = { copies: [], baked: [] };
  const nested = new Map<string, readonly Shape[]>();
  const nestedIn = (name: string): readonly Shape[] => {
    const found = nested.get(name) ?? packing.loaded.scene.prototypes[name].filter(({ type }) => type === 'instance');
    nested.set(name, found);
    return found;
  };
  const visit = (instance: Shape, outer: Matrix, shapeIndex: number): void => {
    if (instance.type !== 'instance') return;
    const parent = multiply(outer, matrixOf(instance.transform));
    const prototype = packPrototype(packing, instance.of, shapeIndex);
    const { tree, emitting, shared } = prototype;
    const canShare = keepsVolume(parent);
    if (canShare && tree) flattened.copies.push({ prototype, tree, matrix: multiply(parent, prototype.fromTree) });
    for (const shape of canShare ? emitting : [...emitting, ...shared])
      flattened.baked.push({ shape, parent, shapeIndex });
    for (const inner of nestedIn(instance.of)) visit(inner, parent, shapeIndex);
  };
  for (const [shapeIndex, shape] of shapes.entries()) visit(shape, packing.toKernel, shapeIndex);
  return flattened;
}

/** The kernel's `Instance` records, side by side. */
export function packCopies({ heap }: Packing, copies: readonly Copy[]): { subtrees: Subtree[]; memory: Allocation } {
  // Rounded up to keep the vectors of each record aligned.
  const stride = Math.ceil(Layout.Instance.size / 16) * 16;
  const bytes = stride * copies.length;
  const memory = { address: heap.allocate(bytes), bytes };
  const subtrees = copies.map(({ tree, matrix }, index) => {
    const address = memory.address + stride * index;
    const inverse = invert(matrix);
    const [inverseX, inverseY, inverseZ] = [0, 1, 2].map((axis) => column(inverse, axis));
    heap.write(Layout.Instance, address, { ...affineFields(matrix), inverseX, inverseY, inverseZ, root: tree.child });
    return { child: address + ChildKind.Instance, box: padded(transformBox(matrix, padded(tree.box))) };
  });
  return { subtrees, memory };
}
