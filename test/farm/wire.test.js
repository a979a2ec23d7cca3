import { createRequire } from 'node:module';
import test from 'ava';
import fc from 'fast-check';
import { decodeScene, EMPTY_STATE, InputError, render, sampleStreams } from 'lumenflow';
import { zeroSums } from '../../dist/domain/sums.js';
import { parseAddress } from '../../dist/executors/farm/address.js';
import { manifestOf, unpackScene } from '../../dist/executors/farm/wire/scene.js';
import { hashOf, pack, unpack } from '../../dist/executors/farm/wire/serialize.js';
import { compressSplats, decompressSplats } from '../../dist/executors/farm/wire/splats.js';
import { packDeltas, unpackDeltas, unpackUnits } from '../../dist/executors/farm/wire/work.js';
import { Cache } from '../../dist/executors/farm/worker/cache.js';
import { GroupQueue } from '../../dist/executors/farm/worker/group-queue.js';
import { cornellBox } from '../support/scenes.js';

const SEEDED = { seed: 1, numRuns: 200 };

test('a local render loads no client of Redis', async (t) => {
  const clientFiles = () =>
    Object.keys(createRequire(import.meta.url).cache).filter((file) => /ioredis|bullmq/.test(file));
  await render(cornellBox({ width: 4, height: 4 }), { spp: 1, threads: 1 });
  t.deepEqual(clientFiles(), []);
  await import('../../dist/executors/farm/wire/redis.js');
  t.notDeepEqual(clientFiles(), []);
});

test('an address comes from the URL and the environment, and shows no password', (t) => {
  t.like(parseAddress('rediss://me:a%2Fb@farm.example:7000/2', {}), {
    shown: 'rediss://farm.example:7000/2',
    options: { username: 'me', password: 'a/b', db: 2, tls: { servername: 'farm.example' } },
  });
  t.like(parseAddress('redis://[::1]:7000', { LUMENFLOW_FARM_PASSWORD: 'x', LUMENFLOW_FARM_TLS: '1' }), {
    shown: 'rediss://[::1]:7000',
    options: { host: '::1', password: 'x' },
  });
  for (const url of [
    '',
    'secret',
    'http://:secret@h',
    'redis://:secret/x@h',
    'redis://h?password=secret',
    'redis://',
  ]) {
    t.notRegex(t.throws(() => parseAddress(url, {}), { instanceOf: InputError }).message, /secret/);
  }
});

test('a payload keeps every bit, and a cut one is refused', (t) => {
  const leaves = fc.oneof(
    fc.constantFrom(-0, '$-0', '$$', '$Uint8Array 1'),
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.string(),
    fc.uint8Array(),
    fc.uint16Array(),
    fc.float64Array(),
  );
  const values = fc.array(fc.record({ a: leaves, $b: fc.array(leaves) }, { noNullPrototype: true }));
  fc.assert(
    fc.property(values, fc.nat(), (value, cut) => {
      const payload = pack(value);
      t.deepEqual(unpack(payload), value);
      t.throws(() => unpack(payload.subarray(0, cut % payload.length)), { instanceOf: InputError });
    }),
    SEEDED,
  );
});

test('splats travel exactly, never larger than their records, and smaller where they can', (t) => {
  const sizeOf = (planes) => planes.reduce((sum, { length }) => sum + length, 0);
  const noise = fc.nat(300).chain((count) => fc.uint8Array({ minLength: 16 * count, maxLength: 16 * count }));
  fc.assert(
    fc.property(noise, (records) => {
      const planes = compressSplats(records);
      return (
        sizeOf(planes) <= records.length && Buffer.from(decompressSplats(planes, records.length / 16)).equals(records)
      );
    }),
    { ...SEEDED, numRuns: 30 },
  );
  const floats = Float32Array.from({ length: 4 * 5000 }, (_, index) => Math.abs(Math.sin(index)));
  const words = new Uint32Array(floats.buffer);
  for (let splat = 0; splat < 5000; splat++) words[4 * splat + 3] = (splat * 7919) % 100_000;
  const records = new Uint8Array(floats.buffer);
  t.true(sizeOf(compressSplats(records)) < 0.8 * records.length);
  t.true(Buffer.from(decompressSplats(compressSplats(records), 5000)).equals(records));
});

test('units and results that do not fit the film are refused', async (t) => {
  const job = { ...(await decodeScene(cornellBox())).scene, features: false };
  const [unit] = sampleStreams(job, EMPTY_STATE, 1).units;
  const faults = [
    [{ task: 99 }, /no task 99/],
    [{ tile: undefined }, /no tile/],
    [{ tile: { ...unit.tile, height: 33 } }, /outside the film/],
    [{ tile: { ...unit.tile, active: new Uint8Array(8) } }, /size of its tile/],
    [{ firstPass: 2 ** 31 - 1 }, /31 bits/],
    [{ range: { first: -1, count: 1 } }, /range.first/],
    [{ input: new Float32Array(1) }, /expected Uint8Array/],
  ];
  for (const [changes, message] of faults)
    t.throws(() => unpackUnits(pack([{ ...unit, ...changes }]), job), { message });
  const sums = { color: zeroSums(3 * 256), variance: zeroSums(3 * 256), samples: zeroSums(256) };
  const delta = { index: 0, complete: true, counters: {}, sums };
  const sent = (changes, asked = unit) => unpackDeltas(packDeltas([{ ...delta, ...changes }]), [asked], job);
  t.like(sent({}), [delta]);
  for (const changes of [
    { index: 1 },
    { complete: false },
    { sums: { ...sums, samples: zeroSums(255) } },
    { sums: { ...sums, albedo: zeroSums(3 * 256) } },
    { sums: { color: sums.color, variance: sums.variance, depth: sums.samples } },
    { sums: { ...sums, samples: { ...sums.samples, levels: new Uint8Array(256).fill(99) } } },
    { sums: { ...sums, samples: { ...sums.samples, bins: new Float64Array(512).fill(Number.NaN) } } },
    { splats: new Uint8Array(0) },
  ]) {
    t.throws(() => sent(changes), { message: /missing or of the wrong/ });
  }
  const splatAt = (pixel) => ({ splats: new Uint8Array(Uint32Array.of(0, 0, 0, pixel).buffer) });
  const pixels = job.film.width * job.film.height;
  t.like(sent(splatAt(pixels - 1), { ...unit, splats: true }), [splatAt(pixels - 1)]);
  t.throws(() => sent(splatAt(pixels), { ...unit, splats: true }), { message: /a splat is for pixel/ });
});

test('a scene arrives as it left, and one that breaks a loaded scene’s promises is refused', async (t) => {
  const shapes = [{ type: 'mesh', positions: [0, 0, 0, 1, 0, 0, 0, 1, 0], indices: [0, 1, 2] }];
  const loaded = await decodeScene({ shapes });
  const [[key, mesh]] = loaded.meshes;
  const [shape] = loaded.scene.shapes;
  function sent(changes) {
    const payloads = new Map();
    const manifest = manifestOf({ ...loaded, ...changes }, (asset) => {
      payloads.set(hashOf(pack(asset)), pack(asset));
      return hashOf(pack(asset));
    });
    return unpackScene(pack(manifest), async (hash) => payloads.get(hash));
  }
  const withMesh = (changes) => ({ meshes: new Map([[key, { ...mesh, ...changes }]]) });
  const withShape = (changes) => ({ scene: { ...loaded.scene, shapes: [{ ...shape, ...changes }] } });
  t.deepEqual((await sent({})).meshes.get(key).positions, mesh.positions);
  t.deepEqual((await sent({})).scene, loaded.scene);
  const faults = [
    [withMesh({ indices: Uint32Array.of(0, 1, 3) }), /uses vertex 3/],
    [withMesh({ indices: Uint32Array.of(0, 1) }), /whole vertices and triangles/],
    [withMesh({ uvs: new Float32Array(2) }), /1 uvs for 3 vertices/],
    [withShape({ file: 'model.obj' }), /names no mesh that was sent/],
    [withShape({ material: 'nothing' }), /there is no "nothing"/],
    [{ ...withShape({ materials: [shape.material] }), ...withMesh({ slots: Uint16Array.of(1) }) }, /slot’s material/],
    [{ bitmaps: new Map([['a', { width: 2, height: 2, channels: 3, data: new Uint8Array(4) }]]) }, /4 samples/],
    [{ grids: new Map([['a', { size: [2, 2, 2], data: new Uint8Array(4) }]]) }, /needs 8 or 24/],
  ];
  for (const [changes, message] of faults) await t.throwsAsync(sent(changes), { instanceOf: InputError, message });
});

test('the camera, the film and the outputs are no part of a world’s hash', async (t) => {
  const hashWith = async (set) => hashOf(pack(manifestOf(await decodeScene(cornellBox(), { set }), () => '')));
  const plain = await hashWith({});
  t.is(await hashWith({ 'camera.fov': 11, 'film.width': 9, 'sampler.seed': 4, outputs: ['a.png'] }), plain);
  t.not(await hashWith({ background: 1 }), plain);
});

test('the cache drops what was used longest ago, and keeps no failure', async (t) => {
  const dropped = [];
  const cache = new Cache({ bytes: 5, sizeOf: ({ length }) => length, onDrop: (value) => dropped.push(value) });
  for (const key of ['aa', 'bb', 'aa', 'cc', 'too large']) await cache.get(key, async () => key);
  t.deepEqual(dropped, ['bb', 'aa', 'cc']);
  await t.throwsAsync(cache.get('x', () => Promise.reject(new Error('no'))));
  t.is(await cache.get('x', async () => 'x'), 'x');
});

test('one group’s tasks overlap, and groups run one after another even after a failure', async (t) => {
  const [groups, log] = [new GroupQueue(), []];
  const task = (name) => async () => {
    log.push(`+${name}`);
    await new Promise(setImmediate);
    log.push(`-${name}`);
    if (name === 'b') throw new Error(name);
  };
  await Promise.allSettled([...'aaba'].map((name) => groups.run(name, task(name))));
  t.is(log.join(''), '+a+a-a-a+b-b+a-a');
});
