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
  for (let at = 0; at < indices.length; at++) {
    if (indices[at] >= count) fail(`triangle ${Math.floor(at / 3)} uses vertex ${indices[at]}, but there are ${count}`);
  }
  let checked = mesh;
  for (const name of ATTRIBUTES) {
    const values = mesh[name];
    if (!values) continue;
    if (values.length !== count * WIDTHS[name])
      fail(`has ${values.length / WIDTHS[name]} ${name} for ${count} vertices`);
    const at = firstNotFinite(values);
    if (at < 0) continue;
    if (name === 'positions') fail(`vertex ${Math.floor(at / 3)} has a coordinate that is not a finite number`);
    checked = { ...checked, [name]: values.map((value) => (Number.isFinite(value) ? value : 0)) };
  }
  return checked;
}
