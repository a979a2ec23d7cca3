import { InputError } from '../../../domain/errors.js';
import {
  column,
  cross,
  dot,
  invert,
  type Matrix,
  multiply,
  product,
  scale,
  scaling,
  subtract,
  translation,
} from '../../../domain/matrix.js';
import type { Shape } from '../../../domain/scene/shape.js';
import { matrixOf } from '../../../domain/scene/transform.js';
import { ChildKind, Layout } from '../../../runtime/layout.generated.js';
import type { Box, Caster, Packing } from '../../../runtime/packing.js';
import { indicesOf } from '../../../runtime/record.js';
import { shapesBox } from './bounds.js';
import { centerOf, padded, transformBox } from './boxes.js';
import { movedCaster } from './casters.js';
import { measureInstances, tooManyCopies, unsharedCost } from './instance-limits.js';
import { type Group, type Member, packGroup } from './pack-group.js';
import { emits } from './parts.js';
import { keepsVolume, type Solid } from './primitives.js';
import { joinTrees, type Subtree, type SubtreeList } from './tree.js';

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

/** The instances of a scene, with all nesting undone. */
export interface Flattened {
  /** The copies that share a tree. Going through them writes their `Instance` records and fills `casters`. */
  readonly copies: SubtreeList;
  /** What those copies share. */
  readonly groups: ReadonlySet<Group>;
  readonly casters: readonly Caster[];
  /** The shapes that cannot share a tree. */
  readonly baked: readonly Member[];
}

/** Casters only steer samples, so of more than this an even selection stands for all. */
const MAX_CASTERS = 2 ** 15;
/** So many copies of this many of the subject's radii are placed in double precision, and do not share a tree. */
const VAST = { count: 4, radii: 2 ** 8 };
/** Rounded up to keep the vectors of each record aligned. */
const INSTANCE_BYTES = Math.ceil(Layout.Instance.size / 16) * 16;
const INSTANCE = indicesOf(Layout.Instance, Float32Array);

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

/** A prototype, and the instances in it. */
interface Node {
  readonly prototype: Prototype;
  readonly children: readonly { readonly node: Node; readonly matrix: Matrix }[];
}

/** `parent` leads from the prototype's space to the kernel's. */
type CopyVisitor = (prototype: Prototype, parent: Matrix, shapeIndex: number) => void;

/** Visits each copy without keeping any, as there may be millions. */
function forEachCopy(packing: Packing, shapes: readonly Shape[], visit: CopyVisitor): void {
  const nodes = new Map<string, Node>();
  const nodeOf = (name: string, shapeIndex: number): Node => {
    const node = nodes.get(name) ?? {
      prototype: packPrototype(packing, name, shapeIndex),
      children: packing.loaded.scene.prototypes[name].flatMap((shape) =>
        shape.type === 'instance' ? { node: nodeOf(shape.of, shapeIndex), matrix: matrixOf(shape.transform) } : [],
      ),
    };
    nodes.set(name, node);
    return node;
  };
  const descend = ({ prototype, children }: Node, parent: Matrix, shapeIndex: number): void => {
    if (prototype.shared.length + prototype.emitting.length > 0) visit(prototype, parent, shapeIndex);
    for (const { node, matrix } of children) descend(node, product(parent, matrix), shapeIndex);
  };
  for (const [index, shape] of shapes.entries()) {
    if (shape.type !== 'instance') continue;
    descend(nodeOf(shape.of, index), multiply(packing.toKernel, matrixOf(shape.transform)), index);
  }
}

/** Writes all of an `Instance` record but its root, several times as fast as `Heap.write`. */
function writeTransforms(floats: Float32Array, record: number, matrix: Matrix): void {
  const [x, y, z] = [column(matrix, 0), column(matrix, 1), column(matrix, 2)];
  const cofactors = [cross(y, z), cross(z, x), cross(x, y)];
  const factor = 1 / dot(x, cofactors[0]);
  for (let row = 0; row < 3; row++) {
    floats[record + INSTANCE.x + row] = x[row];
    floats[record + INSTANCE.y + row] = y[row];
    floats[record + INSTANCE.z + row] = z[row];
    floats[record + INSTANCE.origin + row] = matrix[4 * row + 3];
    floats[record + INSTANCE.inverseX + row] = cofactors[row][0] * factor;
    floats[record + INSTANCE.inverseY + row] = cofactors[row][1] * factor;
    floats[record + INSTANCE.inverseZ + row] = cofactors[row][2] * factor;
  }
}

/** Hears of each shape that is packed anew though it does not emit, which `checkInstances` cannot foresee. */
function unsharedBudget({ loaded }: Packing): (shape: Solid, shapeIndex: number) => void {
  let budget: { cost: number; readonly limit: number } | undefined;
  return (shape, shapeIndex) => {
    budget ??= { ...measureInstances(loaded) };
    budget.cost += unsharedCost(loaded, shape);
    if (budget.cost <= budget.limit) return;
    throw new InputError({ field: `shapes[${shapeIndex}]`, message: tooManyCopies(budget.cost, budget.limit) });
  };
}

/** Whether a copy reaches the subject of a focused space, and is too large for its tree's own coordinates to resolve it. */
function dwarfsSubject({ subjectRadius }: Packing, { tree, fromTree }: Prototype, parent: Matrix): boolean {
  if (subjectRadius === undefined || !tree) return false;
  const { min, max } = transformBox(product(parent, fromTree), tree.box);
  const gap = Math.max(min[0], min[1], min[2], -max[0], -max[1], -max[2]);
  return gap < subjectRadius && Math.max(...subtract(max, min)) > VAST.radii * subjectRadius;
}

export function flattenInstances(packing: Packing, shapes: readonly Shape[]): Flattened {
  const { heap } = packing;
  const groups = new Set<Group>();
  const baked: Member[] = [];
  const spend = unsharedBudget(packing);
  let length = 0;
  let casterCount = 0;
  // By their places in the order of the visits.
  const unshared = new Set<number>();
  let visits = 0;
  let vast = 0;
  forEachCopy(packing, shapes, (prototype, parent, shapeIndex) => {
    const { tree, group, emitting, shared } = prototype;
    for (const shape of emitting) baked.push({ shape, parent, shapeIndex });
    const isFlat = !keepsVolume(parent);
    if (isFlat || (vast < VAST.count && dwarfsSubject(packing, prototype, parent))) {
      if (isFlat) for (const shape of shared) spend(shape, shapeIndex);
      else vast++;
      for (const shape of shared) baked.push({ shape, parent, shapeIndex });
      unshared.add(visits);
    } else if (tree) {
      length++;
      casterCount += group.casters.length;
      groups.add(group);
    }
    visits++;
  });

  const casters: Caster[] = [];
  const casterStep = Math.ceil(casterCount / MAX_CASTERS);
  const forEach = (visit: (subtree: Subtree) => void): void => {
    if (length === 0) return;
    const first = heap.allocate(INSTANCE_BYTES * length);
    const floats = heap.view(Float32Array, first, (INSTANCE_BYTES * length) / 4);
    const words = heap.view(Uint32Array, first, floats.length);
    let index = 0;
    let offset = 0;
    let nextCaster = 0;
    forEachCopy(packing, shapes, ({ tree, group, fromTree }, parent) => {
      if (unshared.has(index++) || !tree) return;
      const matrix = product(parent, fromTree);
      writeTransforms(floats, offset / 4, matrix);
      words[offset / 4 + INSTANCE.root] = tree.child;
      visit({ child: first + offset + ChildKind.Instance, box: padded(transformBox(matrix, padded(tree.box))) });
      offset += INSTANCE_BYTES;
      for (; nextCaster < group.casters.length; nextCaster += casterStep) {
        const caster = movedCaster(matrix, group.casters[nextCaster]);
        casters.push({ ...caster, shadow: caster.shadow * casterStep });
      }
      nextCaster -= group.casters.length;
    });
  };
  return { copies: { length, forEach }, groups, casters, baked };
}
