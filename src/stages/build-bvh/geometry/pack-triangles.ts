// The records of some meshes, and the one tree over their triangles.
import { total } from '../../../domain/total.js';
import type { Address } from '../../../runtime/heap.js';
import { Layout } from '../../../runtime/layout.generated.js';
import { lookUp, type Packing } from '../../../runtime/packing.js';
import type { PlacedTriangles } from '../shapes/primitive.js';
import { filesOf, type PlacedMesh, triangleCount } from './members.js';
import { bakePositions, packKeyed, packMesh, sideOf } from './pack-mesh.js';
import { refittedTree, withKeys } from './refit.js';
import { packTimes } from './trajectory.js';
import { type TreeOptions, type TriangleTree, treeOfTriangles } from './tree.js';
import type { MeshSet } from './tree-history.js';

export interface PackedTriangles {
  /** The kernel's `TriangleMesh` for each member. */
  readonly records: readonly Address[];
  /** Undefined if no triangle has any area. */
  readonly tree?: TriangleTree;
  /** The kernel's `Deformation`, if the meshes deform. */
  readonly deformation?: Address;
}

const posesOf = ({ keys, primitives }: PlacedMesh): readonly PlacedTriangles[] => keys?.poses ?? primitives;

const bakedBytes = (member: PlacedMesh): number =>
  Float32Array.BYTES_PER_ELEMENT * total(posesOf(member).map(({ mesh }) => mesh.positions.length));

function packRecord(packing: Packing, member: PlacedMesh, positions: Address, deformation?: Address): Address {
  const { heap } = packing;
  for (const file of filesOf(member)) lookUp(packing, 'meshes', file);
  const poses = posesOf(member);
  const [{ mesh, matrix }] = poses;
  const { length } = mesh.positions;
  const baked = heap.view(Float32Array, positions, length * poses.length);
  for (const [key, pose] of poses.entries()) bakePositions(pose, baked.subarray(key * length));
  const address = packMesh(packing, poses[0], { side: sideOf(matrix, member.shape.flipNormals), positions });
  if (deformation)
    heap.write(Layout.TriangleMesh, address, {
      deformation,
      vertexCount: length / 3,
      normals: packKeyed(heap, poses, 'normals'),
    });
  return address;
}

export function packTriangles(
  packing: Packing,
  { members, source }: MeshSet,
  { threads, splitsTriangles }: Omit<TreeOptions, 'copies'>,
): PackedTriangles {
  const { heap } = packing;
  // They start while the vertices are placed.
  if (!source) threads?.prepareFor(total(members.map(triangleCount)));
  const times = members[0].keys?.times;
  const deformation = times && heap.create(Layout.Deformation, packTimes(heap, times));
  // The leaves copy the placed corners. Only lights and the `motion` layer read them later, and only if they deform.
  const bytes = total(members.map(bakedBytes));
  const borrowed = deformation ? undefined : heap.borrow(bytes);
  let positions = borrowed?.address ?? heap.allocate(bytes);
  const meshes = members.map((member) => {
    const address = packRecord(packing, member, positions, deformation);
    positions += bakedBytes(member);
    return { address, triangles: triangleCount(member) };
  });
  const keyCount = times?.length ?? 1;
  const options = { threads, copies: keyCount, splitsTriangles: splitsTriangles && !deformation };
  const first = (source && refittedTree(heap, source, meshes, keyCount)) ?? treeOfTriangles(packing, meshes, options);
  if (borrowed) heap.free(borrowed);
  const records = meshes.map(({ address }) => address);
  if (!deformation || !first) return { records, tree: first };
  heap.write(Layout.Deformation, deformation, { treeBytes: first.bytes });
  return { records, tree: withKeys(heap, first, keyCount), deformation };
}
