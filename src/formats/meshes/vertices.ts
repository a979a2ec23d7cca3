import type { Mesh } from '../../domain/assets.js';
import type { Vec3 } from '../../domain/matrix.js';

/** A mesh this many times its own size from (0, 0, 0) would lose 7 of a float's 24 bits, so it gets an origin. */
const FAR = 128;

export const vectorAt = (values: ArrayLike<number>, index: number): Vec3 => [
  values[3 * index],
  values[3 * index + 1],
  values[3 * index + 2],
];

/** Rounds positions to 32 bits, about their centre if they lie far out. */
export function narrowPositions(exact: Float64Array): Pick<Mesh, 'positions' | 'origin'> {
  let size = 0;
  const [x, y, z] = [0, 1, 2].map((axis) => {
    let low = Infinity;
    let high = -Infinity;
    for (let at = axis; at < exact.length; at += 3) {
      if (exact[at] < low) low = exact[at];
      if (exact[at] > high) high = exact[at];
    }
    size = Math.max(size, high - low);
    return (low + high) / 2;
  });
  if (!(Math.hypot(x, y, z) > FAR * size)) return { positions: new Float32Array(exact) };
  const origin: Vec3 = [x, y, z];
  const positions = new Float32Array(exact.length);
  for (let at = 0; at < exact.length; at++) positions[at] = exact[at] - origin[at % 3];
  return { positions, origin };
}

/** The entries of `values`, each `width` numbers, that `picks` names. A negative pick gives zeros. */
export function gather(values: ArrayLike<number>, width: number, picks: ArrayLike<number>): Float32Array {
  const result = new Float32Array(picks.length * width);
  for (let entry = 0; entry < picks.length; entry++) {
    const from = picks[entry] * width;
    if (from >= 0) for (let part = 0; part < width; part++) result[entry * width + part] = values[from + part];
  }
  return result;
}

/** Copies `width` words, from word `first` on, out of each row of a table. */
export function columns<T extends Float32Array | Uint32Array>(
  table: T,
  stride: number,
  first: number,
  width: number,
): T {
  const rows = table.length / stride;
  const result = table.slice(0, rows * width) as T;
  for (let row = 0; row < rows; row++) {
    for (let word = 0; word < width; word++) result[row * width + word] = table[row * stride + first + word];
  }
  return result;
}

/** Numbers in each vertex's entry of a mesh's attributes. */
export const WIDTHS = { positions: 3, normals: 3, uvs: 2, colors: 3, alphas: 1, tangents: 4 } as const;

export type Attribute = keyof typeof WIDTHS;

export const ATTRIBUTES = Object.keys(WIDTHS) as readonly Attribute[];

/** An attribute that is numbered by triangle corner, apart from the positions. */
export interface CornerValues {
  readonly values: ArrayLike<number>;
  readonly picks: Int32Array;
}

/** How many of a vertex's earlier copies are searched. It keeps the tip of a cone from taking quadratic time. */
const SEARCH_DEPTH = 16;

/** Numbers the distinct combinations of a corner's vertex and its `keys`; `corners` has one corner of each. */
export function distinctCorners(
  vertices: Uint32Array,
  vertexCount: number,
  keys: readonly Int32Array[],
): { indices: Uint32Array; corners: Int32Array } {
  const indices = new Uint32Array(vertices.length);
  const corners = new Int32Array(vertices.length);
  const earlier = new Int32Array(vertices.length);
  const latest = new Int32Array(vertexCount).fill(-1);
  const alike = (a: number, b: number): boolean => {
    for (let key = 0; key < keys.length; key++) if (keys[key][a] !== keys[key][b]) return false;
    return true;
  };
  let count = 0;
  for (let corner = 0; corner < vertices.length; corner++) {
    const vertex = vertices[corner];
    let copy = latest[vertex];
    for (let depth = 1; copy >= 0 && !alike(corners[copy], corner); depth++) {
      copy = depth < SEARCH_DEPTH ? earlier[copy] : -1;
    }
    if (copy < 0) {
      copy = count++;
      corners[copy] = corner;
      earlier[copy] = latest[vertex];
      latest[vertex] = copy;
    }
    indices[corner] = copy;
  }
  return { indices, corners: corners.subarray(0, count) };
}

/** The mesh with attributes that are given by corner, its vertices split where their corners disagree. */
export function withCornerValues(mesh: Mesh, given: Partial<Record<Attribute, CornerValues>>): Mesh {
  const keys = Object.values(given).flatMap((attribute) => (attribute ? [attribute.picks] : []));
  if (keys.length === 0) return mesh;
  const { indices, corners } = distinctCorners(mesh.indices, mesh.positions.length / 3, keys);
  const atCorners = (picks: ArrayLike<number>): Int32Array => corners.map((corner) => picks[corner]);
  const vertices = atCorners(mesh.indices);
  const attributes: Partial<Record<Attribute, Float32Array>> = {};
  for (const name of ATTRIBUTES) {
    const values = given[name]?.values ?? mesh[name];
    if (values) attributes[name] = gather(values, WIDTHS[name], given[name] ? atCorners(given[name].picks) : vertices);
  }
  const extraUvs = mesh.extraUvs?.map((values) => gather(values, WIDTHS.uvs, vertices));
  return { ...mesh, ...attributes, ...(extraUvs && { extraUvs }), indices };
}

/** The triangles of vertices that come three by three. */
export const inOrder = (vertexCount: number): Uint32Array => new Uint32Array(vertexCount).map((_, index) => index);
