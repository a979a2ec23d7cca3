// Shapes are packed in two steps. The trees and the records that they point to depend only on where the shapes are, and
// are kept across edits. The fields that depend on materials are then written into those records.
import { InputError } from '../../../domain/errors.js';
import { LIMITS } from '../../../domain/limits.js';
import { total } from '../../../domain/total.js';
import type { BuildThreads } from '../../../runtime/build-threads.js';
import type { Address } from '../../../runtime/heap.js';
import { Layout } from '../../../runtime/layout.generated.js';
import { digestOf, type Packing } from '../../../runtime/packing.js';
import type { PlacedQuadric } from '../shapes/primitive.js';
import { filesOf, geometryOf, isPlacedMesh, type Member, type Placed, place, triangleCount } from './members.js';
import { packKeyed, writeSlots, writeTextureAttributes } from './pack-mesh.js';
import { packQuadric } from './pack-quadric.js';
import { packTriangles } from './pack-triangles.js';
import { type MaterialIds, materialsOf, type PackedPart, writeParts } from './parts.js';
import type { Trajectory } from './trajectory.js';
import type { Subtree } from './tree.js';
import { type BuiltTree, type MeshSet, placeKey, type TreeHistory } from './tree-history.js';

export interface PackedShape extends Placed {
  /** The kernel's `TriangleMesh` or `Quadric` for each primitive. */
  readonly records: readonly Address[];
  readonly parts: readonly PackedPart[];
  /** Set if it emits and moves. It leads from the group's space to the kernel's. */
  readonly trajectory?: Trajectory;
}

/** Shapes that share one space. If one of them deforms, all do, and with keys at the same times. */
export interface Group {
  /** Each quadric, and the trees of their triangles: one, unless an edit has divided it. */
  readonly subtrees: readonly Subtree[];
  readonly shapes: readonly PackedShape[];
  readonly triangles: number;
  /** The kernel's `Deformation`, if the shapes deform. */
  readonly deformation?: Address;
}

/** What the groups of one world share. */
export interface GroupContext {
  readonly ids: MaterialIds;
  /** Set if the trees of an earlier world may be used. */
  readonly history?: TreeHistory;
  /** Gathers the trees of this one. */
  readonly built: BuiltTree[];
  readonly threads: BuildThreads;
  /** Whether spatial splits are allowed. */
  readonly splitsTriangles: boolean;
}

const keyOf = (members: readonly Placed[]): string =>
  digestOf(members.flatMap((member) => [geometryOf(member), member.parent]));

function packQuadrics({ heap, warn }: Packing, members: readonly Placed[]): { address: Address; subtree: Subtree }[][] {
  return members.map(({ shape, primitives, shapeIndex }) => {
    if (primitives.length === 0)
      warn({ field: `shapes[${shapeIndex}]`, message: `the transform flattens this ${shape.type}, so it is left out` });
    return primitives.map((primitive) => packQuadric(heap, primitive as PlacedQuadric, shape.flipNormals));
  });
}

/** `order` is the shape's place in its group. */
function writeLooks(
  packing: Packing,
  placed: Placed,
  records: readonly Address[],
  order: number,
  ids: MaterialIds,
): PackedShape {
  const { heap, once } = packing;
  const { shape, primitives, keys } = placed;
  const slotCount = materialsOf(shape).length;
  const allocateParts = (): Address => heap.allocate(slotCount * Layout.Part.size);
  const first = records.length > 0 ? once(`${slotCount} parts of ${records[0]}`, allocateParts) : allocateParts();
  const parts = writeParts(packing, shape, placed.shapeIndex, first, ids);
  const textured = parts.some((part) => part.textured);
  // The patches of a shape that emits belong to the light set, which writes them here.
  const isDark = parts.every(({ emission }) => emission === undefined);
  for (const [index, primitive] of primitives.entries()) {
    const record = records[index];
    if (!('mesh' in primitive)) {
      heap.write(Layout.Quadric, record, { part: first, order, patch: isDark ? 0 : undefined });
      continue;
    }
    writeSlots(packing, record, primitive.mesh, slotCount);
    writeTextureAttributes(packing, record, primitive.mesh, textured);
    const tangents =
      keys && textured ? once(`tangents of ${record}`, () => packKeyed(heap, keys.poses, 'tangents')) : undefined;
    heap.write(Layout.TriangleMesh, record, { parts: first, order, tangents, patches: isDark ? 0 : undefined });
  }
  return { ...placed, records, parts };
}

/** Each group of a world has a `name` of its own, since two of the same geometry may differ in their materials. */
export function packGroup(
  packing: Packing,
  name: string,
  members: readonly Member[],
  { ids, history, built, ...options }: GroupContext,
): Group {
  const placed = members.map((member) => place(packing.loaded, member));
  const meshes = placed.filter(isPlacedMesh);
  const triangles = total(meshes.map(triangleCount));
  if (triangles > LIMITS.triangles) {
    throw new InputError({
      message: `the scene has ${triangles} triangles outside shared instances and the limit is ${LIMITS.triangles}`,
    });
  }

  const others = placed.filter((member) => !isPlacedMesh(member));
  const quadrics = packing.once(`quadrics of ${name} ${keyOf(others)}`, () => packQuadrics(packing, others));
  const records = new Map<Placed, readonly Address[]>(
    others.map((member, index) => [member, quadrics[index].map(({ address }) => address)]),
  );
  const subtrees = quadrics.flat().map(({ subtree }) => subtree);
  let deformation: Address | undefined;
  const sets: MeshSet[] = meshes.length === 0 ? [] : (history?.divide(name, meshes) ?? [{ members: meshes }]);
  const keys = new Set<string>();
  for (const set of sets) {
    let key = `triangles of ${name} ${keyOf(set.members)}`;
    // Copies of a shape in one place still need records of their own.
    while (keys.has(key)) key += '+';
    keys.add(key);
    const packed = packing.once(key, () => packTriangles(packing, set, options));
    for (const [index, member] of set.members.entries()) records.set(member, [packed.records[index]]);
    if (!packed.tree) continue;
    subtrees.push(packed.tree);
    deformation = packed.deformation;
    const described = set.members.map((member, index) => ({
      key: placeKey(member),
      files: filesOf(member),
      record: packed.records[index],
      triangles: triangleCount(member),
    }));
    built.push({ group: name, tree: packed.tree, meshes: described });
  }
  const shapes = placed.map((member, order) => writeLooks(packing, member, records.get(member) ?? [], order, ids));
  return { subtrees, shapes, triangles, deformation };
}
