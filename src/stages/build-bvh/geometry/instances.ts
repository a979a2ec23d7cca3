import { InputError } from '../../../domain/errors.js';
import { column, cross, dot, invert, type Matrix, product, subtract } from '../../../domain/matrix.js';
import { once } from '../../../domain/once.js';
import type { Address } from '../../../runtime/heap.js';
import { ChildKind, Layout } from '../../../runtime/layout.generated.js';
import { type Box, digestOf, type Packing } from '../../../runtime/packing.js';
import { indicesOf } from '../../../runtime/record.js';
import type { Solid } from '../shapes/primitive.js';
import { padded, transformBox, union } from './boxes.js';
import { type CausticBounds, movedBounds } from './caustic-bounds.js';
import { measureInstances, tooManyCopies, unsharedCost } from './instance-limits.js';
import type { Member } from './members.js';
import type { Group, GroupContext, PackedShape } from './pack-group.js';
import { keepsVolume } from './primitives.js';
import {
  type Content,
  type Copy,
  type InstancedGroup,
  OWN_SHAPES,
  type Prototype,
  packInstanced,
  packPrototypes,
} from './prototypes.js';
import {
  composed,
  isMoving,
  matricesOf,
  type Placing,
  packTrajectory,
  paddedSweptBox,
  type Trajectory,
} from './trajectory.js';
import type { Subtree, SubtreeList } from './tree.js';

/** Going through `still` and then `moving` fills in the table and `causticBounds`. */
interface PackedCopies {
  readonly table: Address;
  readonly still: SubtreeList;
  readonly moving: SubtreeList;
  readonly causticBounds: readonly CausticBounds[];
  /** After that: around all the copies that hold glass, if `causticBounds` is only a selection. */
  glassBox(): Box | undefined;
}

/** The instances and the moving shapes of a scene, with all nesting undone. */
export interface Flattened {
  /** Changes whenever the result of `packCopies` would. */
  readonly key: string;
  /** Makes the table of the copies that are the kernel's instances. */
  packCopies(): PackedCopies;
  /** Visits those copies. `placing` leads from the group's space to the kernel's. */
  forEachShared(visit: (group: Group, placing: Placing) => void): void;
  /** What those copies refer to. */
  readonly groups: ReadonlySet<Group>;
  /** The still shapes that cannot share a tree. */
  readonly baked: readonly Member[];
  /** The shapes that move and emit. */
  readonly movingEmitters: readonly PackedShape[];
}

/** Of more caustic bounds than this, an even selection is enough to steer light paths. */
const MAX_CAUSTIC_BOUNDS = 2 ** 15;
/** So many copies of this many of the subject's radii are placed in double precision, and do not share a tree. */
const VAST = { count: 4, radii: 2 ** 8 };
const INSTANCE = indicesOf(Layout.Instance, Float32Array);

type CopyVisitor<T> = (copied: T, placing: Placing, shapeIndex: number) => void;

/** Visits each copy without keeping any, as there may be millions. */
function forEachCopy(roots: readonly Copy[], visit: CopyVisitor<Prototype>): void {
  const descend: CopyVisitor<Prototype> = (prototype, placing, shapeIndex) => {
    if (prototype.shared.length + prototype.emitting.length > 0) visit(prototype, placing, shapeIndex);
    for (const child of prototype.children) descend(child.prototype, composed(placing, child.placing), shapeIndex);
  };
  for (const { prototype, placing, index } of roots) descend(prototype, placing, index);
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

/** Hears of each shape that is packed anew though it does not emit, which `instanceProblems` cannot foresee. */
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

/** How many of the kernel's instances there are, and how many caustic bounds they hold. */
interface Counts {
  still: number;
  moving: number;
  causticBounds: number;
}

/** Still instances come first in the table. `forEach` visits them all, with the placings of their trees. */
function packCopies(
  { heap }: Packing,
  counts: Counts,
  forEach: (visit: CopyVisitor<InstancedGroup>) => void,
): PackedCopies {
  const length = counts.still + counts.moving;
  const table = length > 0 ? heap.allocate(Layout.Instance.size * length) : 0;
  const floats = heap.view(Float32Array, table, INSTANCE.stride * length);
  const words = heap.view(Uint32Array, table, floats.length);
  const causticBounds: CausticBounds[] = [];
  const boundsStep = Math.ceil(counts.causticBounds / MAX_CAUSTIC_BOUNDS);
  let [id, nextBounds] = [0, 0];
  let glassBox: Box | undefined;
  const known = new Map<readonly CausticBounds[], boolean>();
  const holdsGlass = (own: readonly CausticBounds[]): boolean =>
    once(known, own, () => own.some(({ refracts }) => refracts));
  const listOf = (moves: boolean, count: number): SubtreeList => ({
    length: count,
    forEach(visit: (subtree: Subtree) => void): void {
      if (count === 0) return;
      forEach(({ tree, group, causticBounds: own }, placing, shapeIndex) => {
        if (!tree || isMoving(placing) !== moves) return;
        const record = INSTANCE.stride * id;
        writeTransforms(floats, record, matricesOf(placing)[0]);
        words[record + INSTANCE.root] = tree.child;
        words[record + INSTANCE.shapeIndex] = shapeIndex;
        if (isMoving(placing)) {
          words[record + INSTANCE.motion] = packTrajectory(heap, placing);
          words[record + INSTANCE.deformation] = group.deformation ?? 0;
        }
        const box = isMoving(placing)
          ? paddedSweptBox(placing, tree.box)
          : padded(transformBox(placing, padded(tree.box)));
        visit({ child: 4 * id++ + ChildKind.Instance, box });
        if (boundsStep > 1 && holdsGlass(own)) glassBox = union(glassBox, box);
        for (; nextBounds < own.length; nextBounds += boundsStep) {
          const bounds = movedBounds(matricesOf(placing), own[nextBounds]);
          causticBounds.push({ ...bounds, projectedArea: bounds.projectedArea * boundsStep });
        }
        nextBounds -= own.length;
      });
    },
  });
  return {
    table,
    still: listOf(false, counts.still),
    moving: listOf(true, counts.moving),
    causticBounds,
    glassBox: () => glassBox,
  };
}

export function flattenInstances(packing: Packing, context: GroupContext): Flattened {
  const { roots, key } = packPrototypes(packing, context);
  const groups = new Set<Group>();
  const baked: Member[] = [];
  const movingEmitters: PackedShape[] = [];
  const spend = unsharedBudget(packing);
  const counts: Counts = { still: 0, moving: 0, causticBounds: 0 };
  // Both go by the copies' places in the order of the visits.
  const unshared = new Set<number>();
  const movingLights = new Map<number, InstancedGroup>();
  const toScene = invert(packing.toKernel);
  let visits = 0;
  let vast = 0;

  function count({ tree, group, causticBounds }: InstancedGroup, placing: Placing): void {
    if (!tree) return;
    counts[isMoving(placing) ? 'moving' : 'still']++;
    counts.causticBounds += causticBounds.length;
    groups.add(group);
  }

  function addMoving(prototype: Prototype, placing: Trajectory, shapeIndex: number): void {
    count(prototype, placing);
    if (prototype.emitting.length === 0) return;
    const contents = prototype.emitting.map((content) => broughtBy(shapeIndex, content));
    const lights = packInstanced(packing, `moving lights ${movingLights.size}`, contents, context);
    movingLights.set(visits, lights);
    count(lights, placing);
    const trajectory = composed(placing, lights.fromTree) as Trajectory;
    for (const shape of lights.group.shapes) movingEmitters.push({ ...shape, trajectory });
  }

  function addStill(prototype: Prototype, parent: Matrix, shapeIndex: number): void {
    const { emitting, shared } = prototype;
    const bake = (contents: readonly Content[]): void => {
      // Rounded, since the way back from the kernel's space is not exact. It only decides which shapes share a tree.
      const copy = contents.length > 0 ? `${product(toScene, parent).map(Math.fround)}` : undefined;
      for (const { shape } of contents) baked.push({ shape, parent, shapeIndex, copy });
    };
    bake(emitting);
    const isFlat = !keepsVolume(parent);
    if (isFlat || (vast < VAST.count && dwarfsSubject(packing, prototype, parent))) {
      if (isFlat) for (const { shape } of shared) spend(shape, shapeIndex);
      else vast++;
      bake(shared);
      unshared.add(visits);
    } else count(prototype, parent);
  }

  forEachCopy(roots, (prototype, placing, shapeIndex) => {
    if (isMoving(placing)) addMoving(prototype, placing, shapeIndex);
    else addStill(prototype, placing, shapeIndex);
    visits++;
  });

  function forEachInstance(visit: CopyVisitor<InstancedGroup>): void {
    let index = 0;
    forEachCopy(roots, (prototype, placing, shapeIndex) => {
      const lights = movingLights.get(index);
      if (!unshared.has(index++) && prototype.tree) visit(prototype, composed(placing, prototype.fromTree), shapeIndex);
      if (lights?.tree) visit(lights, composed(placing, lights.fromTree), shapeIndex);
    });
  }

  const lights = [...movingLights].map(([index, { tree, fromTree, causticBounds }]) => [
    index,
    tree,
    fromTree,
    causticBounds,
  ]);
  return {
    key: `${key} ${digestOf(lights)}`,
    packCopies: () => packCopies(packing, counts, forEachInstance),
    forEachShared: (visit) => forEachInstance(({ group }, placing) => visit(group, placing)),
    groups,
    baked,
    movingEmitters,
  };
}

const broughtBy = (shapeIndex: number, content: Content): Content =>
  shapeIndex === OWN_SHAPES ? content : { ...content, shapeIndex };
