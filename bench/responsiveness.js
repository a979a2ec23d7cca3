// How long the main thread goes without answering while a large scene is decoded and built.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { encodeMesh } from '../dist/formats/meshes/encode-mesh.js';
import { inScratch, timed } from './support/programs.js';

const self = fileURLToPath(import.meta.url);

function gridPly(triangles) {
  const side = Math.round(Math.sqrt(triangles / 2));
  const row = side + 1;
  const [positions, indices] = [new Float32Array(3 * row * row), new Uint32Array(6 * side * side)];
  for (let at = 0; at < row * row; at++) {
    const [x, y] = [at % row, Math.floor(at / row)];
    positions.set([x / side, y / side, Math.sin((x + y) / 9) / 99], 3 * at);
  }
  for (let cell = 0; cell < side * side; cell++) {
    const at = cell + Math.floor(cell / side);
    indices.set([at, at + 1, at + row, at + 1, at + row + 1, at + row], 6 * cell);
  }
  return encodeMesh({ positions, indices });
}

function spheres(count) {
  const center = (index) => [index % 47, Math.floor(index / 47) % 47, Math.floor(index / 47 ** 2)];
  const sphere = (_, index) => ({ type: 'sphere', center: center(index), radius: 0.4, material: 'white' });
  return JSON.stringify({ materials: { white: { type: 'lambert' } }, shapes: Array.from({ length: count }, sphere) });
}

const SCENES = [
  ['ten million triangles', 'grid.ply', () => gridPly(1e7)],
  ['100,000 shapes', 'spheres.json', () => spheres(1e5)],
];

async function measureHere(file) {
  const { decodeScene } = await import('../dist/stages/decode-scene/decode-scene.js');
  const { buildBvhInBackground } = await import('../dist/stages/build-in-background.js');
  const start = performance.now();
  let [last, delay] = [start, 0];
  const tick = () => {
    delay = Math.max(delay, performance.now() - last);
    last = performance.now();
  };
  const timer = setInterval(tick, 1);
  await buildBvhInBackground(await decodeScene(file));
  tick();
  clearInterval(timer);
  return { delay, seconds: (last - start) / 1000, megabytes: process.resourceUsage().maxRSS / 1024 };
}

export default function responsiveness() {
  return inScratch(async (folder) => {
    const rows = [];
    for (const [index, [title, name]] of SCENES.entries()) {
      const file = join(folder, name);
      // Written by a process of its own, since a child's peak memory starts at its parent's size.
      await timed(process.execPath, [self, file, String(index)]);
      const { delay, seconds, megabytes } = JSON.parse((await timed(process.execPath, [self, file])).stdout);
      rows.push(
        { measure: `longest pause of the main thread while loading ${title}`, ours: delay, unit: 'ms' },
        { measure: `decoding and building ${title}`, ours: seconds, unit: 's' },
        { measure: `peak memory while loading ${title}`, ours: megabytes, unit: 'MB' },
      );
    }
    return rows;
  });
}

if (process.argv[1] === self) {
  const [file, scene] = process.argv.slice(2);
  if (scene) await writeFile(file, SCENES[scene][2]());
  else if (file) console.log(JSON.stringify(await measureHere(file)));
  else console.table(await responsiveness());
}
