import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Worker } from 'node:worker_threads';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import {
  buildBvh,
  decodeScene,
  describeProblem,
  EMPTY_STATE,
  InputError,
  jobOf,
  localPool,
  reconstruct,
  sampleStreams,
  splat,
  trace,
} from 'lumenflow';
import { lastValueFrom, toArray } from 'rxjs';
import { LoadCache } from '../../dist/domain/load-cache.js';
import { encodeMesh } from '../../dist/formats/meshes/encode-mesh.js';
import { receivePieces, sendPieces } from '../../dist/runtime/pieces.js';
import { samplesIn } from '../../dist/runtime/sample-store.js';
import { buildBvhInBackground } from '../../dist/stages/build-in-background.js';
import { closeCache } from '../../dist/stages/decode-scene/decode-scene.js';
import { build, triangle } from '../importers/gltf-samples.js';
import { attempt, png, scratchFolder, TRIANGLE_OBJ } from './support.js';

/** A rippled square of 2 × side² triangles. */
function gridPly(side, height = 1) {
  const row = side + 1;
  const coordinates = (x, y) => [x / side, y / side, (height * Math.sin(x + y)) / side];
  const positions = new Float32Array(3 * row * row);
  for (let at = 0; at < row * row; at++) positions.set(coordinates(at % row, Math.floor(at / row)), 3 * at);
  const indices = new Uint32Array(6 * side * side);
  for (let cell = 0; cell < side * side; cell++) {
    const at = cell + Math.floor(cell / side);
    indices.set([at, at + 1, at + row, at + 1, at + row + 1, at + row], 6 * cell);
  }
  return encodeMesh({ positions, indices });
}

const LARGE_PLY = gridPly(250);
const FILES = {
  'large.ply': LARGE_PLY,
  'map.png': png(
    256,
    1,
    new Uint8Array(256 * 256).map((_, at) => at % 251),
  ),
};
const LARGE = {
  film: { width: 16, height: 16 },
  shapes: [
    { type: 'mesh', file: 'large.ply', material: { type: 'lambert', albedo: { type: 'bitmap', file: 'map.png' } } },
  ],
  lights: [{ type: 'environment' }],
};

/** The path of the first of the files. */
async function saved(t, files) {
  const folder = await scratchFolder(t);
  for (const [name, content] of Object.entries(files)) {
    await writeFile(join(folder, name), content.constructor === Object ? JSON.stringify(content) : content);
  }
  return join(folder, Object.keys(files)[0]);
}

async function pictureOf(world) {
  const [job, pool] = [jobOf(world), localPool(1)];
  const batch = sampleStreams(job, EMPTY_STATE, 1);
  const deltas = await lastValueFrom(trace(batch, await pool.executorFor(world, job)).pipe(toArray()));
  await pool.close();
  return reconstruct(job, splat(job, EMPTY_STATE, batch, deltas));
}

/** What `work` gives, and the kernel memories that this thread made meanwhile. */
async function watchingMemories(work) {
  const { Memory } = WebAssembly;
  const made = [];
  WebAssembly.Memory = new Proxy(Memory, { construct: (_, args) => made[made.push(new Memory(...args)) - 1] });
  const result = await work().finally(() => Object.assign(WebAssembly, { Memory }));
  return { result, made };
}

/** Whether `work` sends a job to a thread. If so, it is ended there. */
async function leavesThisThread(work) {
  const controller = new AbortController();
  const { postMessage } = Worker.prototype;
  Worker.prototype.postMessage = () => controller.abort('sent');
  const outcome = await work(controller.signal).catch((reason) => reason);
  Worker.prototype.postMessage = postMessage;
  if (outcome instanceof Error) throw outcome;
  return outcome === 'sent';
}

test.serial(
  'a large scene is decoded and built on another thread, into shared memory, with the same bits',
  async (t) => {
    const file = await saved(t, { 's.json': LARGE, ...FILES });
    const { result: world, made } = await watchingMemories(async () => buildBvhInBackground(await decodeScene(file)));
    t.is(made.length, 0);
    t.is(world.triangles, 125_000);
    t.true(world.loaded.meshes.get('mesh-0').indices.buffer instanceof SharedArrayBuffer);
    const { data } = world.loaded.bitmaps.get('image-0');
    t.is(samplesIn(world.packing.heap, data), data.byteOffset);

    const here = await watchingMemories(async () => buildBvh(await attempt(file)));
    t.is(here.made.length, 1);
    const [theirs, ours] = await Promise.all([world, here.result].map(pictureOf));
    t.true(theirs.color.some((value) => value > 0 && value < 1));
    t.deepEqual(theirs.color, ours.color);
  },
);

test.serial('a thread’s warnings and problems are those of the calling thread, and come once', async (t) => {
  const shapes = [
    { ...LARGE.shapes[0], materials: { absent: 'none' } },
    { type: 'mesh', file: 'lost.obj' },
  ];
  const file = await saved(t, { 's.json': { flim: {}, shapes }, ...FILES, 'map.png': 'no image' });
  const warnings = [];
  const onWarning = (problem) => warnings.push(describeProblem(problem));
  const { problems } = await t.throwsAsync(decodeScene(file, { onWarning }), { instanceOf: InputError });
  const here = await attempt(file);
  t.deepEqual([problems, warnings], [here.error.problems, here.warnings]);
  t.deepEqual([problems.length, warnings.length], [3, 2]);
});

test.serial('an abort ends the thread, whether it decodes or builds', async (t) => {
  const file = await saved(t, { 's.json': LARGE, ...FILES });
  const loaded = await attempt(file);
  // The first takes the thread that an earlier test may have left waiting.
  await leavesThisThread((signal) => decodeScene(file, { signal }));
  for (const work of [
    (signal) => decodeScene(file, { signal }),
    (signal) => buildBvhInBackground(loaded, t.fail, signal),
  ]) {
    const [controller, reason] = [new AbortController(), new Error('enough')];
    const [started, working] = [once(process, 'worker'), work(controller.signal)];
    const [worker] = await started;
    await once(worker, 'online');
    const exited = once(worker, 'exit');
    controller.abort(reason);
    await t.throwsAsync(working, { is: reason });
    t.deepEqual(await exited, [1]);
  }
});

const withSky = (file) => ({ lights: [{ type: 'environment', radiance: { type: 'bitmap', file } }] });
const EMPTY_POSITIONS = { type: 'VEC3', componentType: 5126, count: 300_000 };
const twice = (tag) => `<scene version="3.0.0">${tag}${tag}</scene>`;

const SMALL_FILES_OF_MUCH_WORK = {
  'a gzipped mesh': { 'm.obj.gz': gzipSync(TRIANGLE_OBJ + 'f 1 2 3\n'.repeat(400_000)) },
  'a PNG of one colour': { 's.json': withSky('a.png'), 'a.png': png(2000, 1, new Uint8Array(2000 * 2000)) },
  'a glTF accessor without data': {
    'm.gltf': { ...build((accessor) => ({ meshes: triangle(accessor) })), accessors: [EMPTY_POSITIONS] },
  },
  'includes that double': Object.fromEntries(
    Array.from({ length: 13 }, (_, level) => [
      `${level}.xml`,
      twice(level < 12 ? `<include filename="${level + 1}.xml"/>` : '<shape type="sphere"/>'),
    ]),
  ),
};

for (const [name, files] of Object.entries(SMALL_FILES_OF_MUCH_WORK)) {
  test.serial(`${name} is not decoded on the calling thread`, async (t) => {
    const file = await saved(t, files);
    t.true(await leavesThisThread((signal) => decodeScene(file, { signal })));
  });
}

test.serial('a small scene starts no thread, unless its instances unfold into many', async (t) => {
  const pair = (of, step) => [0, step].map((x) => ({ type: 'instance', of, transform: { translate: [x, 0, 0] } }));
  const levels = Array.from({ length: 16 }, (_, level) => [level + 1, pair(`${level}`, 2 ** (level + 1))]);
  const prototypes = { 0: [{ type: 'sphere' }], ...Object.fromEntries(levels) };
  const load = (of) => async (signal) =>
    buildBvhInBackground(
      await decodeScene({ prototypes, shapes: [{ type: 'instance', of }] }, { signal }),
      t.fail,
      signal,
    );
  t.deepEqual([await leavesThisThread(load('2')), await leavesThisThread(load('16'))], [false, true]);
});

test.serial('a large value that cannot leave the thread is judged on it', async (t) => {
  const shapes = Array.from({ length: 8000 }, () => ({ type: 'sphere', radius: 1 }));
  await t.throwsAsync(decodeScene({ shapes, film: { width: () => 9 } }), { message: /^film\.width: expected/ });
  const circular = { shapes: [] };
  circular.shapes.push(circular);
  await t.throwsAsync(decodeScene(circular), { message: /nested more than 256 deep/ });
});

test.serial('loads with one cache share the files that have not changed, on a thread too', async (t) => {
  const scene = { ...LARGE, shapes: [...LARGE.shapes, { type: 'mesh', file: 'small.ply' }] };
  const file = await saved(t, { 's.json': scene, ...FILES, 'small.ply': gridPly(2) });
  const cache = new LoadCache();
  t.teardown(() => closeCache(cache));
  const first = await decodeScene(file, {}, cache);
  await writeFile(join(file, '../small.ply'), gridPly(3));
  const second = await decodeScene(file, {}, cache);
  t.true(second.meshes.get('mesh-0') === first.meshes.get('mesh-0'));
  t.true(second.bitmaps.get('image-0') === first.bitmaps.get('image-0'));
  t.is(second.meshes.get('mesh-1').indices.length, 3 * 18);
});

test('a value that is sent in pieces arrives as it was', async (t) => {
  const entries = Array.from({ length: 9000 }, (_, index) => [index ? `key ${index}` : '__proto__', { at: [index] }]);
  const numbers = new Float32Array(3e6).map((_, index) => index);
  const value = { record: Object.fromEntries(entries), nested: [[new Map(entries), undefined], []], numbers };
  const { numbers: arrived, ...rest } = await receivePieces(await sendPieces(value));
  t.true(isDeepStrictEqual(rest, { record: value.record, nested: value.nested }));
  t.true(
    arrived.buffer instanceof SharedArrayBuffer && Buffer.from(arrived.buffer).equals(Buffer.from(numbers.buffer)),
  );
});
