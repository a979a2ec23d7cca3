// Divides the meshes of a group among trees, so that an edit builds few. Meshes that have not changed keep the tree that
// they had. Those that have changed in the same way get one of their own, which is refitted from their old one.
import type { LoadedScene } from '../../../domain/assets.js';
import { once } from '../../../domain/once.js';
import { total } from '../../../domain/total.js';
import type { Address, Heap } from '../../../runtime/heap.js';
import { Layout } from '../../../runtime/layout.generated.js';
import { filesOf, geometryOf, type PlacedMesh, triangleCount } from './members.js';
import type { TriangleTree } from './tree.js';

/** A tree of an earlier world. It is plain data. */
export interface BuiltTree {
  readonly group: string;
  readonly tree: TriangleTree;
  readonly meshes: readonly BuiltMesh[];
}

export interface BuiltMesh {
  /** Its `placeKey`. */
  readonly key: string;
  readonly files: readonly string[];
  /** The kernel's `TriangleMesh`. */
  readonly record: Address;
  readonly triangles: number;
}

/** Meshes that are to share a tree. */
export interface MeshSet {
  readonly members: readonly PlacedMesh[];
  /** A tree that holds the same triangles, and the record there of each member. */
  readonly source?: {
    readonly tree: TriangleTree;
    readonly records: readonly Address[];
    /** Whether the vertices are the same but for a transform, so that the tree's structure still suits them. */
    readonly isRigid: boolean;
  };
}

/** A scene with fewer triangles is built again in about a millisecond. */
const MIN_SCENE_TRIANGLES = 4096;
/** Those of a cube, which stands for any shape that has no mesh. */
const TRIANGLES_PER_SHAPE = 12;
/** Smaller sets share one tree, since they cost less to build than rays would pay for a tree each. */
const MIN_SET_TRIANGLES = 256;
/** A refitted tree keeps all the nodes of its source, so it must use this share of the room for triangles. */
const MIN_FILL = 1 / 8;
/** So many meshes of the same size are compared with a new one. */
const MAX_COMPARED = 16;

/**
 * Whether a scene's trees may be divided in any way. If so, the kernel decides between hits at equal distances by a fixed
 * order. Otherwise the one that it meets first wins, and only the trees of a fresh build give that build's bits.
 */
export function mayDivideTrees({ inSeries, meshes, scene }: LoadedScene): boolean {
  if (!inSeries) return false;
  const solids = [scene.shapes, ...Object.values(scene.prototypes)].flat().filter(({ type }) => type !== 'instance');
  const triangles = total([...meshes.values()].map(({ indices }) => indices.length / 3));
  return triangles + TRIANGLES_PER_SHAPE * solids.length >= MIN_SCENE_TRIANGLES;
}

/** Where a member is among the others of its group. The space that all of them share is left out. */
export const placeKey = (member: PlacedMesh): string => `${geometryOf(member)} ${member.copy ?? ''}`;

interface Origin {
  readonly built: BuiltTree;
  readonly mesh: BuiltMesh;
}

function listed<K>(origins: readonly Origin[], keyOf: (origin: Origin) => K): Map<K, Origin[]> {
  const lists = new Map<K, Origin[]>();
  for (const origin of origins) once(lists, keyOf(origin), () => []).push(origin);
  return lists;
}

const bytesOf = ({ buffer, byteOffset, byteLength }: Uint32Array): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** The trees of the world before an edit. Their memory must last until the edit is done. */
export class TreeHistory {
  private readonly byKey: Map<string, Origin[]>;
  private readonly bySize: Map<number, Origin[]>;

  constructor(
    private readonly heap: Heap,
    trees: readonly BuiltTree[],
    /** The names of the meshes whose contents have changed. */
    private readonly changed: ReadonlySet<string>,
  ) {
    const origins = trees.flatMap((built) => built.meshes.map((mesh) => ({ built, mesh })));
    this.byKey = listed(
      origins.filter(({ mesh }) => this.isCurrent(mesh)),
      ({ built, mesh }) => `${built.group} ${mesh.key}`,
    );
    this.bySize = listed(origins, ({ mesh }) => mesh.triangles);
  }

  /** The sets keep the members' order, so that one which has not changed is found in the cache. */
  divide(group: string, members: readonly PlacedMesh[]): MeshSet[] {
    const kept = members.map((member) => this.byKey.get(`${group} ${placeKey(member)}`)?.shift());
    const taken = new Set(kept);
    const bySource = new Map<string, { members: PlacedMesh[]; origins: Origin[] }>();
    const repeats = new Map<string, number>();
    for (const [index, member] of members.entries()) {
      const origin = kept[index] ?? this.withSameTriangles(member, taken);
      if (!origin) continue;
      taken.add(origin);
      // Meshes that deform together must stay in one tree.
      const manner = member.keys ? '' : kept[index] ? 'kept' : JSON.stringify([member.shape.transform, member.copy]);
      const use = `${origin.mesh.record} ${manner}`;
      repeats.set(use, (repeats.get(use) ?? 0) + 1);
      const set = once(bySource, `${origin.built.tree.address} ${manner} ${repeats.get(use)}`, () => ({
        members: [],
        origins: [],
      }));
      set.members.push(member);
      set.origins.push(origin);
    }
    const sets = [...bySource.values()]
      .filter((set) => total(set.members.map(triangleCount)) >= MIN_SET_TRIANGLES)
      .map((set) => this.setOf(set.members, set.origins));
    const divided = new Set(sets.flatMap((set) => set.members));
    const rest = members.filter((member) => !divided.has(member));
    if (rest.length > 0) sets.push({ members: rest });
    return members[0]?.keys && sets.length > 1 ? [{ members }] : sets;
  }

  private isCurrent({ files }: BuiltMesh): boolean {
    return !files.some((file) => this.changed.has(file));
  }

  /** Of several, it prefers one that no other member has `taken`, and then one of the same name. */
  private withSameTriangles(member: PlacedMesh, taken: ReadonlySet<Origin | undefined>): Origin | undefined {
    const { indices } = member.primitives[0].mesh;
    const candidates = this.bySize.get(triangleCount(member)) ?? [];
    // Many small shapes are alike, and none of them repays the search.
    if (candidates.length > MAX_COMPARED && triangleCount(member) < MIN_SET_TRIANGLES) return undefined;
    const [file] = filesOf(member);
    const rank = (origin: Origin): number => 2 * Number(taken.has(origin)) + Number(origin.mesh.files[0] !== file);
    const holdsThem = ({ mesh }: Origin): boolean => {
      const address = this.heap.read(Layout.TriangleMesh, mesh.record).indices;
      return Buffer.compare(this.heap.view(Uint8Array, address, indices.byteLength), bytesOf(indices)) === 0;
    };
    return candidates
      .toSorted((a, b) => rank(a) - rank(b))
      .slice(0, MAX_COMPARED)
      .find(holdsThem);
  }

  private setOf(members: readonly PlacedMesh[], origins: readonly Origin[]): MeshSet {
    const { tree } = origins[0].built;
    if (tree.hasDuplicates || total(members.map(triangleCount)) < MIN_FILL * tree.capacity) return { members };
    const isRigid = origins.every(
      ({ mesh }, index) => this.isCurrent(mesh) && `${mesh.files}` === `${filesOf(members[index])}`,
    );
    return { members, source: { tree, records: origins.map(({ mesh }) => mesh.record), isRigid } };
  }
}
