import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import test from 'ava';
import fc from 'fast-check';
import { diskFiles } from '../../dist/formats/files/disk.js';
import { mutationsOf } from '../meshes/mutations.js';
import { memoryFiles } from './memory-files.js';
import { attempt, png, scratchFolder, TRIANGLE_OBJ, zip } from './support.js';

const textOf = async (files, path) => Buffer.from(await files.read(path)).toString();

test('a name is found despite backslashes, letter case, composed accents and its author’s folders', async (t) => {
  const folder = await scratchFolder(t);
  await mkdir(join(folder, 'My Maps'));
  await writeFile(join(folder, 'My Maps', 'Cafe\u0301.txt'), 'found');
  const sources = [
    [diskFiles(), join(folder, 'scene.json')],
    [memoryFiles({ 'a/My Maps/Cafe\u0301.txt': 'found' }), 'a/scene.json'],
  ];
  for (const [files, from] of sources) {
    for (const name of ['my maps\\CAF\u00c9.TXT', './x/../My Maps/Caf\u00e9.txt', 'C:\\Work\\My Maps\\caf\u00e9.txt']) {
      const path = await files.locate(name, from);
      t.is(await textOf(files, path), 'found');
      t.is(await files.locate(path, 'some/other/place.obj'), path);
    }
    for (const name of ['My Maps', 'cafe.txt', '', 'file:///My Maps/Caf\u00e9.txt']) {
      t.is(await files.locate(name, from), undefined);
    }
  }
});

test('the exact spelling wins over another', async (t) => {
  const files = memoryFiles({ 'A.txt': 'upper', 'a.txt': 'lower' });
  t.is(await textOf(files, await files.locate('a.txt', 'scene')), 'lower');
});

test('gzip is unpacked, and a cut-off one is an error that names the file', async (t) => {
  const packed = gzipSync('0123456789'.repeat(1000));
  const files = memoryFiles({ 'whole.txt.gz': packed, 'cut.gz': packed.subarray(0, 30) });
  t.is((await textOf(files, await files.locate('whole.txt', 'scene'))).length, 10_000);
  await t.throwsAsync(files.read('cut.gz'), {
    name: 'InputError',
    message: /^cut\.gz: cannot be read: unexpected end/,
  });
});

test('a file too large to hold twice is read whole all the same', async (t) => {
  const content = Buffer.alloc(2 ** 26 + 3, 'abcde');
  t.true(content.equals(await memoryFiles({ big: gzipSync(content, { level: 1 }) }).read('big')));
});

const sceneWith = (file) => JSON.stringify({ shapes: [{ type: 'mesh', file }] });

async function attemptZip(t, bytes, options) {
  const folder = await scratchFolder(t);
  await writeFile(join(folder, 'bundle.zip'), bytes);
  await writeFile(join(folder, 'outside.obj'), TRIANGLE_OBJ);
  await writeFile(join(folder, 'sky.png'), png(1, 1, [9]));
  return attempt(join(folder, 'bundle.zip'), options?.(folder));
}

test('a bundle’s scene is preferred to its models and to other JSON', async (t) => {
  const contents = {
    'a.obj': TRIANGLE_OBJ,
    'package.json': '{"name": "x"}',
    '__MACOSX/room/._room.json': '{"shapes": 1}',
    'room/room.json': sceneWith('parts\\Quad.obj'),
    'room\\parts\\quad.obj': `${TRIANGLE_OBJ}f 3 2 1\n`,
  };
  const { meshes, warnings } = await attemptZip(t, zip(contents));
  t.is(meshes.get('mesh-0').indices.length, 6);
  t.deepEqual(warnings, []);
});

test('no name in a bundle leads outside it, but the caller’s own files are found', async (t) => {
  const { error } = await attemptZip(t, zip({ 'scene.json': sceneWith('../outside.obj') }));
  t.regex(error.message, /bundle\.zip\/scene\.json:1:\d+: shapes\[0\]\.file: cannot find the file/);

  const folder = await scratchFolder(t);
  await writeFile(join(folder, 'near.obj'), TRIANGLE_OBJ);
  t.regex((await attemptZip(t, zip({ 's.json': sceneWith(join(folder, 'near.obj')) }))).error.message, /cannot find/);

  const lit = await attemptZip(t, zip({ 's.json': sceneWith('m.obj'), 'm.obj': TRIANGLE_OBJ }), (at) => ({
    env: join(at, 'sky.png'),
  }));
  t.deepEqual([...lit.bitmaps.get('image-0').data], [9]);
});

test('a bundle that is empty, cut off or untrue about its size is refused', async (t) => {
  const contents = { 's.json': sceneWith('m.obj'), 'm.obj': TRIANGLE_OBJ };
  const faultOf = async (bytes) => (await attemptZip(t, bytes)).error.message;
  t.regex(await faultOf(zip({ 'notes.md': 'hello' })), /holds no scene/);
  t.regex(await faultOf(zip(contents).subarray(0, 80)), /is not a whole zip file/);
  t.regex(await faultOf(zip(contents, 2 ** 32 - 2)), /unpacks to 8589934588 bytes; the limit is/);
  t.regex(await faultOf(zip(contents, 5)), /s\.json: cannot be read/);
});

test('a damaged bundle gives a scene or a clear error', async (t) => {
  const path = join(await scratchFolder(t), 'bundle.zip');
  const property = fc.asyncProperty(
    mutationsOf(zip({ 's.json': sceneWith('m.obj'), 'm.obj': TRIANGLE_OBJ })),
    async (bytes) => {
      await writeFile(path, bytes);
      const { error } = await attempt(path);
      if (error?.cause) throw error.cause;
    },
  );
  await t.notThrowsAsync(fc.assert(property, { seed: 1, numRuns: 150 }));
});

test('a name that is not marked as UTF-8 is code page 437, unless it is UTF-8 after all', async (t) => {
  const scene = ['s.json', sceneWith('fläche.obj')];
  for (const name of [Buffer.from('fl\x84che.obj', 'latin1'), Buffer.from('fläche.obj')]) {
    const { meshes, error } = await attemptZip(t, zip([scene, [name, TRIANGLE_OBJ]], undefined, 0));
    t.is(meshes?.size, 1, error?.message);
  }
});

test('Windows-1252 has its own letters where Latin-1 has none', async (t) => {
  const bytes = Buffer.from('{"shapes": [{"type": "cube", "name": "\x80 \x9c\xe9"}]}', 'latin1');
  t.is((await attempt('s.json', { files: memoryFiles({ 's.json': bytes }) })).scene.shapes[0].name, '€ œé');
});
