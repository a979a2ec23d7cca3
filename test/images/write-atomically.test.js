import { lstat, readdir, readFile, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import test from 'ava';
import { InputError, RenderError } from '../../dist/domain/errors.js';
import { checkWritable, writeAtomically } from '../../dist/formats/write-atomically.js';
import { scratchFolder } from './support.js';

test('makes folders, joins pieces and leaves nothing else behind', async (t) => {
  const folder = join(await scratchFolder(t), 'a', 'b');
  await writeAtomically(join(folder, 'out'), [Buffer.from('one '), Buffer.from('two')]);
  t.is(await readFile(join(folder, 'out'), 'utf8'), 'one two');
  t.deepEqual(await readdir(folder), ['out']);
});

test('a disk that fills up midway leaves the old file whole, and is named', async (t) => {
  const folder = await scratchFolder(t);
  const file = join(folder, 'out');
  await writeAtomically(file, Buffer.from('old'));
  function* fillingUp() {
    yield Buffer.from('new');
    throw Object.assign(new Error('write'), { code: 'ENOSPC' });
  }
  const message = `${file}: cannot be written: the disk is full`;
  await t.throwsAsync(writeAtomically(file, fillingUp()), { instanceOf: RenderError, message });
  t.is(await readFile(file, 'utf8'), 'old');
  t.deepEqual(await readdir(folder), ['out']);
});

test('a symbolic link stays one', async (t) => {
  const folder = await scratchFolder(t);
  const [target, link] = [join(folder, 'target'), join(folder, 'link')];
  await writeFile(target, 'old');
  await symlink(target, link);
  await writeAtomically(link, Buffer.from('new'));
  t.true((await lstat(link)).isSymbolicLink());
  t.is(await readFile(target, 'utf8'), 'new');
});

test('a hopeless path is refused beforehand, and a good one is not touched', async (t) => {
  const folder = await scratchFolder(t);
  await writeFile(join(folder, 'file'), '');
  await checkWritable(join(folder, 'new', 'out.png'));
  t.deepEqual(await readdir(folder), ['file']);
  await t.throwsAsync(checkWritable(folder), { instanceOf: InputError, message: /it is a folder/ });
  await t.throwsAsync(checkWritable(join(folder, 'file', 'a', 'out.png')), {
    instanceOf: InputError,
    message: /not a folder/,
  });
});
