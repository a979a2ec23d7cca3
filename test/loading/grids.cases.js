import test from 'ava';
import fc from 'fast-check';
import { decodeGrid } from '../../dist/formats/grids/read-grid.js';
import { isClear, mutationsOf } from '../meshes/mutations.js';
import { faultsOf, load, png, run } from './support.js';

const readGrid = (bytes) => run(decodeGrid(new Uint8Array(bytes), 'g'));
const bytesOf = (Type, ...values) => Buffer.from(Type.from(values).buffer);
const SIZE = bytesOf(Int32Array, 2, 1, 1);
const vol = (encoding, voxels) =>
  Buffer.concat([
    Buffer.from('VOL\x03'),
    bytesOf(Int32Array, encoding, 2, 1, 1, 1),
    bytesOf(Float32Array, 0, 0, 0, 1, 1, 1),
    voxels,
  ]);

const SAMPLES = {
  'float .vol': [vol(1, bytesOf(Float32Array, 0.5, 2)), Float32Array.of(0.5, 2)],
  'half .vol': [vol(2, bytesOf(Uint16Array, 0x3800, 0x4000)), Float32Array.of(0.5, 2)],
  'byte .vol': [vol(3, Buffer.of(3, 200)), Uint8Array.of(3, 200)],
  text: [Buffer.from('2 1 1\r\n0.5\t2e0\r\n'), Float32Array.of(0.5, 2)],
  floats: [Buffer.concat([SIZE, bytesOf(Float32Array, 0.5, 2)]), Float32Array.of(0.5, 2)],
  'RGB bytes': [Buffer.concat([SIZE, Buffer.of(1, 2, 3, 4, 5, 6)]), Uint8Array.of(1, 2, 3, 4, 5, 6)],
};

for (const [name, [bytes, data]] of Object.entries(SAMPLES)) {
  test(`${name}: told by content, and a damaged file gives a grid or a clear error`, async (t) => {
    t.deepEqual(await readGrid(bytes), { size: [2, 1, 1], channels: data.length / 2, data });
    const survives = async (damaged) => {
      try {
        const { size, channels, data } = await readGrid(damaged);
        return data.length === size[0] * size[1] * size[2] * channels && data.every(Number.isFinite);
      } catch (error) {
        return isClear(error);
      }
    };
    await fc.assert(fc.asyncProperty(mutationsOf(bytes), survives), { seed: 1, numRuns: 200 });
  });
}

test('a header is not trusted', async (t) => {
  await t.throwsAsync(readGrid(Buffer.from('9999 9999 9999 1')), { message: /voxels; the limit is/ });
  await t.throwsAsync(readGrid(Buffer.from('900 900 900 1')), {
    message: /needs 729000000 or 2187000000 values, found 1/,
  });
  await t.throwsAsync(readGrid(Buffer.from('2 1 1\n1 x')), { message: 'g:2:3: expected a number, found "x"' });
});

const sceneWith = (density) => ({ media: { m: { type: 'heterogeneous', density } } });

test('slices stack along z, and must be of one size', async (t) => {
  const images = { 'a.png': png(1, 1, [1, 2]), 'b.png': png(1, 2, [3, 255, 4, 255]), 'c.png': png(2, 1, [1, 2]) };
  const { grids } = await load({ 's.json': sceneWith({ slices: ['a.png', 'b.png'] }), ...images });
  t.deepEqual(grids.get('grid-0'), { size: [1, 2, 2], channels: 1, data: Uint8Array.of(1, 2, 3, 4) });
  const [fault] = await faultsOf({ 's.json': sceneWith({ slices: ['a.png', 'c.png'] }), ...images });
  t.regex(fault, /media\.m\.density: slice 1 is 2x1, but the first is 1x2/);
});

test('a grid has exactly one source', async (t) => {
  t.regex((await faultsOf({ 's.json': sceneWith({}) }))[0], /give one of/);
  t.regex((await faultsOf({ 's.json': sceneWith({ values: [1] }) }))[0], /needs "size"/);
});
