// Peak memory of a whole render of a large mesh.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { encodeMesh } from '../dist/formats/meshes/encode-mesh.js';
import { dragon, millionsOf } from './rays-scenes.js';
import { footprint, inScratch } from './support/programs.js';

export default function memory({ shared }) {
  return inScratch(async (folder) => {
    const mesh = millionsOf((await dragon(shared)).mesh, 1);
    const file = join(folder, 'million.ply');
    await writeFile(file, encodeMesh(mesh));
    const rows = [];
    for (const threads of [1, 8]) {
      const { megabytes: ours } = await footprint(file, { size: [320, 240], spp: 1, threads });
      const measure = `peak memory, a million triangles, ${threads} worker${threads === 1 ? '' : 's'}`;
      rows.push({ measure, ours, unit: 'MB' });
    }
    return rows;
  });
}
