import { isDeepStrictEqual } from 'node:util';
import type { Shape } from '../../../domain/scene/shape.js';
import { Layout } from '../../kernel/layout.generated.js';
import type { PackedGeometry, Packing } from '../packing.js';
import { flattenInstances, packCopies } from './instances.js';
import { type Group, type Member, packGroup } from './pack-group.js';
import { type Allocation, joinTrees } from './tree.js';

/** What one packing remembers, so that packing again redoes only what has moved. */
interface Memo {
  readonly groups: Map<string, { readonly members: readonly Member[]; readonly group: Group }>;
  /** The instances and the top level that each result has to itself. */
  readonly owned: WeakMap<PackedGeometry, readonly Allocation[]>;
}

const memoOf = (packing: Packing): Memo =>
  packing.once('geometry', () => ({ groups: new Map(), owned: new WeakMap() }));

function packUnlessSame(packing: Packing, role: 'fixed' | 'baked', members: readonly Member[]): Group {
  const { groups } = memoOf(packing);
  const last = groups.get(role);
  if (last && isDeepStrictEqual(last.members, members)) return last.group;
  const group = packGroup(packing, members);
  groups.set(role, { members, group });
  return group;
}

/**
 * Packs the shapes and builds the tree over them.
 *
 * It may be called again on the same packing with `shapes` whose instances have moved. The trees of the prototypes and
 * of the other shapes are then reused. The lights must be packed anew after each call.
 */
export function packGeometry(packing: Packing, shapes: readonly Shape[] = packing.loaded.scene.shapes): PackedGeometry {
  const { heap, toKernel: parent } = packing;
  const { copies, baked } = flattenInstances(packing, shapes);
  const fixed = shapes.flatMap((shape, shapeIndex) => (shape.type === 'instance' ? [] : { shape, parent, shapeIndex }));
  const placed = [packUnlessSame(packing, 'fixed', fixed), packUnlessSame(packing, 'baked', baked)];
  const instances = packCopies(packing, copies);
  const top = joinTrees(heap, [...placed.flatMap(({ subtrees }) => subtrees), ...instances.subtrees]);
  const groups = [...placed, ...new Set(copies.map(({ prototype }) => prototype.group))];
  const { softenTerminator } = packing.loaded.scene;
  const geometry: PackedGeometry = {
    address: heap.create(Layout.Geometry, { root: top?.child, softenTerminator }),
    box: top?.box,
    emitters: placed.flatMap(({ emitters }) => emitters),
    triangles: groups.reduce((sum, { triangles }) => sum + triangles, 0),
    hasCrossings: groups.some(({ hasCrossings }) => hasCrossings),
    hasMedia: groups.some(({ hasMedia }) => hasMedia),
  };
  memoOf(packing).owned.set(geometry, top ? [instances.memory, top.memory] : []);
  return geometry;
}

/** Frees the instances and the top level of a result that nothing traces any more. The shared trees stay. */
export function releaseGeometry(packing: Packing, geometry: PackedGeometry): void {
  const { owned } = memoOf(packing);
  for (const { address, bytes } of owned.get(geometry) ?? []) packing.heap.free(address, bytes);
  owned.delete(geometry);
}
