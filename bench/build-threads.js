// The stage of a render that builds the world, on two threads against one. It is timed by the clock in a fresh process,
// so it includes starting threads, compiling the builder and all else that the stage does on one thread.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildBvh, decodeScene } from 'lumenflow/operators';
import { lastValueFrom, of, tap } from 'rxjs';
import { encodeMesh } from '../dist/formats/meshes/encode-mesh.js';
import { interleaved, row } from './support/figures.js';
import { inScratch, timed } from './support/programs.js';

const REPEATS = 5;
const self = fileURLToPath(import.meta.url);

async function secondsHere(scene, threads) {
  let start;
  const startClock = () => {
    start = performance.now();
  };
  await lastValueFrom(of(scene).pipe(decodeScene(), tap(startClock), buildBvh({ threads })));
  return (performance.now() - start) / 1000;
}

export function buildThreadsRow(title, mesh) {
  return inScratch(async (folder) => {
    const scene = join(folder, 'scene.json');
    await writeFile(join(folder, 'mesh.ply'), encodeMesh(mesh));
    await writeFile(scene, JSON.stringify({ shapes: [{ type: 'mesh', file: 'mesh.ply' }] }));
    const rateOn = (threads) => async () =>
      mesh.indices.length / 3e6 / Number((await timed(process.execPath, [self, scene, String(threads)])).stdout);
    const [two, one] = await interleaved(REPEATS, [rateOn(2), rateOn(1)]);
    return row(`BVH build on two threads, ${title}`, 'one thread', two, one, 'M triangles/s');
  });
}

if (process.argv[1] === self) console.log(await secondsHere(process.argv[2], Number(process.argv[3])));
