import type { Mesh } from '../../domain/assets.js';
import { InputError } from '../../domain/errors.js';
import { LIMITS } from '../../domain/limits.js';
import { ATTRIBUTES, WIDTHS } from './vertices.js';

/** Refuses a mesh past the limit. Its vertices may be as many as unshared triangles have. */
export function checkSize(file: string, triangles: number, vertices = 0): void {
  if (triangles <= LIMITS.triangles && vertices <= 3 * LIMITS.triangles) return;
  const needed = triangles > LIMITS.triangles ? `${triangles} triangles` : `${vertices} vertices`;
  throw new InputError({ file, message: `needs at least ${needed}; the limit is ${LIMITS.triangles} triangles` });
}

/** Refuses more UV sets than there would be room for once all vertices were split. */
export function checkUvSets(file: string, { indices, extraUvs = [] }: Mesh): void {
  const triangles = indices.length / 3;
  if (triangles * extraUvs.length <= LIMITS.extraUvs) return;
  const allowed = 1 + Math.floor(LIMITS.extraUvs / triangles);
  const message = `has ${1 + extraUvs.length} UV sets; the limit for ${triangles} triangles is ${allowed}`;
  throw new InputError({ file, message });
}

function firstNotFinite(values: Float32Array): number {
  for (let at = 0; at < values.length; at++) if (!Number.isFinite(values[at])) return at;
  return -1;
}

/** The mesh, if later stages can rely on it. Attributes that are not numbers become 0, as exporters do write them. */
export function checkMesh(file: string, mesh: Mesh): Mesh {
  const fail = (message: string): never => {
    throw new InputError({ file, message });
  };
  const { positions, indices } = mesh;
  const count = positions.length / 3;
  if (indices.length === 0) fail(`has ${count} vertices but no faces; points and lines cannot be rendered`);
  checkSize(file, indices.length / 3);
  checkUvSets(file, mesh);
  for (let at = 0; at < indices.length; at++) {
    if (indices[at] >= count) fail(`triangle ${Math.floor(at / 3)} uses vertex ${indices[at]}, but there are ${count}`);
  }
  function usable(values: Float32Array, width: number, name: string): Float32Array {
    if (values.length !== count * width) fail(`has ${values.length / width} ${name} for ${count} vertices`);
    const at = firstNotFinite(values);
    if (at < 0) return values;
    if (name === 'positions') fail(`vertex ${Math.floor(at / 3)} has a coordinate that is not a finite number`);
    return values.map((value) => (Number.isFinite(value) ? value : 0));
  }
  let checked = mesh;
  for (const name of ATTRIBUTES) {
    const values = mesh[name] && usable(mesh[name], WIDTHS[name], name);
    if (values !== mesh[name]) checked = { ...checked, [name]: values };
  }
  const extraUvs = mesh.extraUvs?.map((values, at) => usable(values, WIDTHS.uvs, `uvs in set ${at + 1}`));
  return extraUvs ? { ...checked, extraUvs } : checked;
}
