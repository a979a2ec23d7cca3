import type { Mesh } from '../../domain/assets.js';
import { decodeSrgb } from '../../domain/srgb.js';
import { groupNormals } from './normals.js';
import { type CornerValues, distinctCorners, narrowPositions, withCornerValues } from './vertices.js';

/** In place of the index that a corner does not give. */
export const ABSENT = -1;

/** An OBJ file's triangles, with each attribute still under its own numbering. */
export interface ObjLists {
  readonly positions: Float64Array;
  readonly vertices: Int32Array;
  /** sRGB by vertex. It may stop short, and holds NaN for a vertex without a colour. */
  readonly colors: Float64Array;
  readonly uvs?: CornerValues;
  readonly normals?: CornerValues;
  /** Each triangle's smoothing group, with 0 for none; or empty. */
  readonly groups: Int32Array;
}

function linearColors({ colors, positions }: ObjLists): Float32Array {
  const white = colors.some((value) => value > 2) ? 255 : 1;
  const linear = new Float32Array(positions.length).fill(1);
  colors.forEach((value, at) => {
    if (!Number.isNaN(value)) linear[at] = decodeSrgb(value / white);
  });
  return linear;
}

/** Corners without a normal get their smoothing group's, or else their face's. None, if all faces are flat. */
function completeNormals(mesh: Mesh, { normals: given, groups }: ObjLists): CornerValues | undefined {
  if (given ? !given.picks.includes(ABSENT) : groups.every((group) => group === 0)) return given;
  const keys = new Int32Array(mesh.indices.length).map((_, corner) => {
    const triangle = Math.floor(corner / 3);
    return groups[triangle] || -1 - triangle;
  });
  const { indices, corners } = distinctCorners(mesh.indices, mesh.positions.length / 3, [keys]);
  const computed = groupNormals(mesh, indices, corners.length);
  if (!given) return { values: computed, picks: new Int32Array(indices.buffer) };
  const values = new Float32Array(computed.length + given.values.length);
  values.set(computed);
  values.set(given.values, computed.length);
  const picks = given.picks.map((pick, corner) => (pick === ABSENT ? indices[corner] : corners.length + pick));
  return { values, picks };
}

/** One numbering for all attributes. */
export function assembleObj(lists: ObjLists): Mesh {
  const mesh: Mesh = {
    ...narrowPositions(lists.positions),
    indices: new Uint32Array(lists.vertices),
    ...(lists.colors.length > 0 && { colors: linearColors(lists) }),
  };
  return withCornerValues(mesh, { uvs: lists.uvs, normals: completeNormals(mesh, lists) });
}
