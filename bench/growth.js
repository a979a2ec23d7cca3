// What ten times the triangles, the pixels or the rounds cost: each ratio is the large run's cost over the small one's.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { encodeMesh } from '../dist/formats/meshes/encode-mesh.js';
import { row } from './support/figures.js';
import { footprint, inScratch } from './support/programs.js';

/** A rippled sheet. */
function sheet(triangles) {
  const side = Math.round(Math.sqrt(triangles / 2));
  const positions = new Float32Array(3 * (side + 1) ** 2);
  const indices = new Uint32Array(6 * side ** 2);
  for (let y = 0; y <= side; y++) {
    for (let x = 0; x <= side; x++) {
      const at = y * (side + 1) + x;
      positions.set([x / side, 0.05 * Math.sin((20 * x) / side) * Math.cos((13 * y) / side), y / side], 3 * at);
      if (x < side && y < side)
        indices.set([at, at + side + 1, at + 1, at + 1, at + side + 1, at + side + 2], 6 * (y * side + x));
    }
  }
  return { positions, indices };
}

export default function growth({ shared }) {
  return inScratch(async (folder) => {
    const cornell = join(shared, 'references/cornell-box/scene.json');
    const mesh = join(folder, 'sheet.ply');
    const jobs = {
      'triangles, 1 to 10 million': async (factor) => {
        await writeFile(mesh, encodeMesh(sheet(1e6 * factor)));
        return footprint(mesh, { size: [320, 240], spp: 1 });
      },
      'pixels, to 8K': (factor) =>
        footprint(cornell, { size: factor === 1 ? [2429, 1366] : [7680, 4320], spp: 1, maxDepth: 2 }),
      'rounds, 300 to 3,000': (factor) => footprint(cornell, { size: [32, 32], rounds: 300 * factor, roundSpp: 1 }),
    };
    const rows = [];
    for (const [name, job] of Object.entries(jobs)) {
      const [small, large] = [await job(1), await job(10)];
      for (const [key, unit] of Object.entries({ seconds: 'CPU s', megabytes: 'MB' }))
        rows.push(row(`ten times the ${name}`, 'the small run', large[key], small[key], unit));
    }
    return rows;
  });
}
