import { total } from '../../../domain/total.js';
import { BuildThreads } from '../../../runtime/build-threads.js';
import type { Layout } from '../../../runtime/layout.generated.js';
import { type Box, digestOf, type Packing } from '../../../runtime/packing.js';
import type { RecordValues } from '../../../runtime/record.js';
import { packVolumes } from '../media/pack-volumes.js';
import { sphereAround, union } from './boxes.js';
import { type CausticBounds, causticBoundsOf } from './caustic-bounds.js';
import { flattenInstances } from './instances.js';
import { type GroupContext, type PackedShape, packGroup } from './pack-group.js';
import { type PackedSolid, packedSolids } from './packed-solids.js';
import type { MaterialIds } from './parts.js';
import { isStillSolid } from './prototypes.js';
import { joinTrees } from './tree.js';
import { type BuiltTree, mayDivideTrees, type TreeHistory } from './tree-history.js';

export interface PackedGeometry {
  /** Those of the kernel's `World` that the shapes decide. */
  readonly fields: RecordValues<typeof Layout.World>;
  /** Around all shapes, in the kernel's space; undefined if there are none. */
  readonly box?: Box;
  /** The shapes that emit. Their patches are packed with the lights. */
  readonly emitting: readonly PackedShape[];
  readonly causticBounds: readonly CausticBounds[];
  /** Together they hold all that refracts, at all times of the frame. */
  readonly glassBounds: readonly CausticBounds[];
  readonly triangles: number;
  readonly hasCatcherMaterials: boolean;
  /** Every shape that has records, in prototypes too. */
  readonly solids: readonly PackedSolid[];
  readonly trees: readonly BuiltTree[];
}

/** Packs the shapes with their materials, and builds the tree over them. Trees that are in the cache are reused. */
export function packGeometry(packing: Packing, earlier?: TreeHistory, threadCount = 1): PackedGeometry {
  const threads = new BuildThreads(packing.heap, threadCount);
  try {
    return packOnThreads(packing, earlier, threads);
  } finally {
    threads.close();
  }
}

function packOnThreads(packing: Packing, earlier: TreeHistory | undefined, threads: BuildThreads): PackedGeometry {
  const { heap, toKernel: parent } = packing;
  const { shapes, softenTerminator } = packing.loaded.scene;
  const ids: MaterialIds = new Map();
  const ordersTies = mayDivideTrees(packing.loaded);
  // Trees that may be divided are refitted, which those with spatial splits cannot be.
  const context: GroupContext = {
    ids,
    history: ordersTies ? earlier : undefined,
    built: [],
    threads,
    splitsTriangles: !ordersTies,
  };
  const instances = flattenInstances(packing, context);
  const fixed = shapes.flatMap((shape, shapeIndex) =>
    isStillSolid(packing, shape) ? { shape, parent, shapeIndex } : [],
  );
  const placed = [packGroup(packing, 'fixed', fixed, context), packGroup(packing, 'baked', instances.baked, context)];
  const subtrees = placed.flatMap((group) => group.subtrees);
  const top = packing.once(`top tree ${instances.key} ${digestOf(subtrees)}`, () => {
    const { table, still, moving, causticBounds, glassBox } = instances.packCopies();
    return {
      table,
      causticBounds,
      tree: joinTrees(heap, subtrees, still, threads),
      movingTree: joinTrees(heap, [], moving, threads),
      glassBox: glassBox(),
    };
  });
  const groups = [...placed, ...instances.groups];
  const parts = groups.flatMap((group) => group.shapes.flatMap((shape) => shape.parts));
  const placedShapes = placed.flatMap((group) => group.shapes);
  const causticBounds = [...placedShapes.flatMap((shape) => causticBoundsOf(packing, shape)), ...top.causticBounds];
  const aroundCopies = top.glassBox ? [{ ...sphereAround(top.glassBox), projectedArea: 0 }] : [];
  return {
    solids: packedSolids(packing.loaded.scene, groups),
    trees: context.built,
    fields: {
      root: top.tree?.child,
      movingRoot: top.movingTree?.child,
      hasMotion: top.movingTree !== undefined,
      softenTerminator,
      ordersTies,
      materials: heap.copy(Uint32Array.from(ids.keys())),
      instances: top.table,
      hasCrossings: parts.some(({ crossable }) => crossable),
      hasCulling: parts.some(({ cullsBackFaces }) => cullsBackFaces),
      ...packVolumes(packing, placed, instances),
    },
    hasCatcherMaterials: parts.some(({ catchesShadows }) => catchesShadows),
    box: union(top.tree?.box, top.movingTree?.box),
    emitting: [
      ...placedShapes.filter((shape) => shape.parts.some(({ emission }) => emission)),
      ...instances.movingEmitters,
    ],
    causticBounds,
    glassBounds: [...causticBounds.filter(({ refracts }) => refracts), ...aroundCopies],
    triangles: total(groups.map(({ triangles }) => triangles)),
  };
}
