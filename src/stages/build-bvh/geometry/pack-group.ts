import { InputError } from '../../../domain/errors.js';
import { LIMITS } from '../../../domain/limits.js';
import { type Matrix, multiply } from '../../../domain/matrix.js';
import { matrixOf } from '../../../domain/scene/transform.js';
import type { Caster, Emitter, PackedPatch, Packing } from '../../../runtime/packing.js';
import { meshCasters, quadricCaster } from './casters.js';
import { packFlatPatches } from './flat-patches.js';
import { bakePositions, packMesh, sideOf } from './pack-mesh.js';
import { packQuadric } from './pack-quadric.js';
import { type PackedPart, packParts } from './parts.js';
import { keepsVolume, type Primitive, primitivesOf, type Solid } from './primitives.js';
import { type MeshToBuild, type Subtree, treeOfTriangles } from './tree.js';

/** A shape on its way into a tree. */
export interface Member {
  readonly shape: Solid;
  /** Acts after the shape's own transform. */
  readonly parent: Matrix;
  /** The place, in the scene's list, of the shape or of the instance that brought it. */
  readonly shapeIndex: number;
}

/** Shapes that share one space. */
export interface Group {
  /** The tree of all their triangles, and each quadric. */
  readonly subtrees: readonly Subtree[];
  readonly emitters: readonly Emitter[];
  readonly casters: readonly Caster[];
  readonly triangles: number;
  readonly hasCrossings: boolean;
  readonly hasMedia: boolean;
}

interface Resolved extends Member {
  readonly primitives: readonly Primitive[];
  readonly parts: readonly PackedPart[];
}

const FLOAT_BYTES = Float32Array.BYTES_PER_ELEMENT;

function resolve(packing: Packing, member: Member): Resolved {
  const { shape, parent, shapeIndex } = member;
  const all = primitivesOf(packing.loaded, shape, multiply(parent, matrixOf(shape.transform)));
  const primitives = all.filter((primitive) => 'mesh' in primitive || keepsVolume(primitive.matrix));
  if (primitives.length === 0) {
    packing.warn({
      field: `shapes[${shapeIndex}]`,
      message: `the transform flattens this ${shape.type}, so it is left out`,
    });
  }
  return { ...member, primitives, parts: packParts(packing, shape, shapeIndex) };
}

export function packGroup(packing: Packing, members: readonly Member[]): Group {
  const { heap } = packing;
  const resolved = members.map((member) => resolve(packing, member));
  const sources = resolved.flatMap(({ primitives }) => primitives.flatMap((each) => ('mesh' in each ? each.mesh : [])));
  const triangles = sources.reduce((sum, { indices }) => sum + indices.length / 3, 0);
  if (triangles > LIMITS.triangles) {
    throw new InputError({
      message: `the scene has ${triangles} triangles outside shared instances and the limit is ${LIMITS.triangles}`,
    });
  }

  // The leaves copy the placed corners, so these are needed only until the tree stands.
  const bakedBytes = FLOAT_BYTES * sources.reduce((sum, { positions }) => sum + positions.length, 0);
  const baked = bakedBytes > 0 ? heap.allocate(bakedBytes) : 0;
  let cursor = baked;
  const meshes: MeshToBuild[] = [];
  const subtrees: Subtree[] = [];
  const emitters: Emitter[] = [];
  const casters: Caster[] = [];
  for (const { shape, primitives, parts } of resolved) {
    let patches: PackedPatch[][] = [[]];
    for (const primitive of primitives) {
      if ('mesh' in primitive) {
        const source = primitive.mesh;
        const positions = heap.view(Float32Array, cursor, source.positions.length);
        const side = sideOf(primitive.matrix, shape.flipNormals);
        bakePositions(primitive, positions);
        const address = packMesh(packing, primitive, { parts, side, positions: cursor });
        cursor += positions.byteLength;
        meshes.push({ address, triangles: source.indices.length / 3 });
        const mesh = { address, source, positions, parts, side };
        patches = packFlatPatches(heap, mesh);
        casters.push(...meshCasters(mesh));
      } else {
        const quadric = packQuadric(heap, primitive, parts[0], shape.flipNormals);
        subtrees.push(quadric);
        if (quadric.patch) patches[0].push(quadric.patch);
        if (parts[0].focuses) casters.push(quadricCaster(primitive));
      }
    }
    for (const [slot, { emission }] of parts.entries()) {
      if (emission && patches[slot].length > 0) emitters.push({ emission, patches: patches[slot] });
    }
  }
  const tree = treeOfTriangles(packing, meshes);
  if (tree) subtrees.push(tree);
  if (bakedBytes > 0) heap.free(baked, bakedBytes);

  const parts = resolved.flatMap((each) => each.parts);
  const hasCrossings = parts.some(({ crossable }) => crossable);
  return {
    subtrees,
    emitters,
    casters,
    triangles,
    hasCrossings,
    hasMedia: parts.some(({ boundsMedia }) => boundsMedia),
  };
}
