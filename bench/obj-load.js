import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const self = fileURLToPath(import.meta.url);

/** A rippled grid as a modeller exports it: positions, texture coordinates and normals, and two triangles a cell. */
function* gridObj(triangles) {
  const side = Math.round(Math.sqrt(triangles / 2)) + 1;
  const rowOf = (length, line) => Array.from({ length }, (_, x) => line(x)).join('');
  const numbers = (...values) => values.map((value) => value.toFixed(6)).join(' ');
  for (let y = 0; y < side; y++) {
    yield rowOf(side, (x) => {
      const [u, v, phase] = [x / side, y / side, (x + y) / 9];
      const normal = numbers(Math.sin(phase), Math.cos(phase), 0);
      return `v ${numbers(u, Math.sin(phase) / 99, v)}\nvt ${numbers(u, v)}\nvn ${normal}\n`;
    });
  }
  const face = (...corners) => `f ${corners.map((index) => `${index}/${index}/${index}`).join(' ')}\n`;
  for (let y = 0; y < side - 1; y++) {
    yield rowOf(side - 1, (x) => {
      const at = 1 + y * side + x;
      return face(at, at + side, at + 1) + face(at + 1, at + side, at + side + 1);
    });
  }
}

/** Each gives a function from a path to the number of triangles it loaded, so that imports are not timed. */
const LOADERS = {
  async ours() {
    const { orThrow } = await import('../dist/domain/checked.js');
    const { diskFiles } = await import('../dist/formats/files/disk.js');
    const { readMesh } = await import('../dist/formats/meshes/read-mesh.js');
    return async (path) =>
      orThrow(await readMesh(path, { files: diskFiles(), warn: console.error })()).mesh.indices.length / 3;
  },
  async three() {
    const { OBJLoader } = await import('three/addons/loaders/OBJLoader.js');
    return async (path) =>
      new OBJLoader().parse(await readFile(path, 'utf8')).children[0].geometry.attributes.position.count / 3;
  },
};

/** Processor time, which other work on the machine disturbs less than it does the clock. */
async function measureHere(loader, path) {
  const load = await LOADERS[loader]();
  const before = process.cpuUsage();
  const triangles = await load(path);
  const { user, system } = process.cpuUsage(before);
  return { triangles, seconds: (user + system) / 1e6, megabytes: process.resourceUsage().maxRSS / 1024 };
}

const RUNS = 2;

/** The best of a few runs, each in a process of its own, for a cold start and a true peak of memory. */
async function measure(loader, path) {
  const results = [];
  for (let run = 0; run < RUNS; run++) {
    const { stdout } = await promisify(execFile)(process.execPath, [self, loader, path]);
    results.push(JSON.parse(stdout));
  }
  return results.reduce((best, result) => (result.seconds < best.seconds ? result : best));
}

export default async function objLoad() {
  const folder = await mkdtemp(join(tmpdir(), 'lumenflow-obj-'));
  try {
    const path = join(folder, 'grid.obj');
    await writeFile(path, gridObj(1e6));
    const ours = await measure('ours', path);
    const three = await measure('three', path);
    if (ours.triangles !== three.triangles) throw new Error(`read ${ours.triangles} of ${three.triangles} triangles`);
    await writeFile(path, gridObj(1e7));
    const large = await measure('ours', path);
    const row = (name, peer, unit, mine, theirs) => ({
      measure: name,
      peer,
      ours: mine,
      theirs,
      unit,
      ratio: theirs / mine,
    });
    return [
      row('OBJ load, 1M triangles', "three's OBJLoader", 'CPU s', ours.seconds, three.seconds),
      row('OBJ load, peak memory', "three's OBJLoader", 'MB', ours.megabytes, three.megabytes),
      row('OBJ load, 10M triangles', 'ten loads of 1M', 'CPU s', large.seconds, 10 * ours.seconds),
    ];
  } finally {
    await rm(folder, { recursive: true });
  }
}

if (process.argv[1] === self) {
  const [loader, path] = process.argv.slice(2);
  if (loader) console.log(JSON.stringify(await measureHere(loader, path)));
  else console.table(await objLoad());
}
