import type { Mesh } from '../../domain/assets.js';

/** The mesh with every triangle wound so that its front is the side to which its vertex normals point. */
export function faceNormals(mesh: Mesh): Mesh {
  const { positions: p, normals: n } = mesh;
  if (!n) return mesh;
  let indices = mesh.indices;
  for (let first = 0; first < indices.length; first += 3) {
    const a = 3 * indices[first];
    const b = 3 * indices[first + 1];
    const c = 3 * indices[first + 2];
    let agreement = 0;
    for (let x = 0; x < 3; x++) {
      const y = (x + 1) % 3;
      const z = (x + 2) % 3;
      const winding = (p[b + y] - p[a + y]) * (p[c + z] - p[a + z]) - (p[b + z] - p[a + z]) * (p[c + y] - p[a + y]);
      agreement += winding * (n[a + x] + n[b + x] + n[c + x]);
    }
    if (agreement < 0) {
      if (indices === mesh.indices) indices = indices.slice();
      indices[first + 1] = c / 3;
      indices[first + 2] = b / 3;
    }
  }
  return { ...mesh, indices };
}
