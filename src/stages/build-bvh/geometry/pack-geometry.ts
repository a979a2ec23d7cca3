import { isDeepStrictEqual } from 'node:util';
import type { Shape } from '../../../domain/scene/shape.js';
import { Layout } from '../../../runtime/layout.generated.js';
import type { PackedGeometry, Packing } from '../../../runtime/packing.js';
import { flattenInstances } from './instances.js';
import { type Group, type Member, packGroup } from './pack-group.js';
import { joinTrees } from './tree.js';

/** The first group of each role is remembered, so that packing again redoes only what has moved. */
function packUnlessSame(packing: Packing, role: 'fixed' | 'baked', members: readonly Member[]): Group {
  const meshes = members.map(({ shape }) => shape.type === 'mesh' && packing.loaded.meshes.get(shape.file ?? ''));
  const inputs = [members, meshes];
  const first = packing.once(`${role} shapes`, () => ({ inputs, group: packGroup(packing, members) }));
  return isDeepStrictEqual(first.inputs, inputs) ? first.group : packGroup(packing, members);
}

/**
 * Packs the shapes and builds the tree over them.
 *
 * It may be called again on the same packing with `shapes` whose instances have moved. The trees of the prototypes and
 * of the other shapes are then reused. The lights must be packed anew after each call.
 */
export function packGeometry(packing: Packing, shapes: readonly Shape[] = packing.loaded.scene.shapes): PackedGeometry {
  const { heap, toKernel: parent } = packing;
  const instances = flattenInstances(packing, shapes);
  const fixed = shapes.flatMap((shape, shapeIndex) => (shape.type === 'instance' ? [] : { shape, parent, shapeIndex }));
  const placed = [packUnlessSame(packing, 'fixed', fixed), packUnlessSame(packing, 'baked', instances.baked)];
  const top = joinTrees(
    heap,
    placed.flatMap(({ subtrees }) => subtrees),
    instances.copies,
  );
  const groups = [...placed, ...instances.groups];
  const { softenTerminator } = packing.loaded.scene;
  return {
    address: heap.create(Layout.Geometry, { root: top?.child, softenTerminator }),
    box: top?.box,
    emitters: placed.flatMap(({ emitters }) => emitters),
    casters: [...placed.flatMap(({ casters }) => casters), ...instances.casters],
    triangles: groups.reduce((sum, { triangles }) => sum + triangles, 0),
    hasCrossings: groups.some(({ hasCrossings }) => hasCrossings),
    hasMedia: groups.some(({ hasMedia }) => hasMedia),
  };
}
