// Peak memory of a whole render of a large mesh, against what we allow ourselves: 200 MB and 200 bytes a triangle.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { encodeMesh } from '../dist/formats/meshes/encode-mesh.js';
import { dragon, millionOf } from './rays-scenes.js';
import { footprint, inScratch } from './support/programs.js';

export default function memory({ shared }) {
  return inScratch(async (folder) => {
    const mesh = millionOf((await dragon(shared)).mesh);
    const file = join(folder, 'million.ply');
    await writeFile(file, encodeMesh(mesh));
    const allowed = 200 + (200 * mesh.indices.length) / 3 / 1e6;
    const rows = [];
    for (const threads of [1, 8]) {
      const { megabytes: ours } = await footprint(file, { size: [320, 240], spp: 1, threads });
      const measure = `peak memory, a million triangles, ${threads} worker${threads === 1 ? '' : 's'}`;
      rows.push({ measure, peer: 'our limit', ours, theirs: allowed, unit: 'MB', ratio: allowed / ours, target: 1 });
    }
    return rows;
  });
}
