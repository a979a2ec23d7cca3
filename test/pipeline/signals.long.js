// A command that is killed or interrupted resumes exactly.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { lumenflow, scratchFolder, until } from '../support/command.js';
import { CORNELL_FILE } from '../support/scenes.js';

const SMALL = ['render', CORNELL_FILE, '--size', '24x24', '--threads', '1'];
const statsIn = (folder) => JSON.parse(readFileSync(join(folder, 'stats.json')));

async function resumesExactly(t, folder) {
  await lumenflow(
    [...SMALL, '--spp', '1', '--checkpoint', 'a.ckpt', '--resume', '--stats', 'stats.json', '-o', 'a.pfm'],
    folder,
  );
  const { spp } = statsIn(folder);
  const longer = [...SMALL, '--spp', String(spp + 5)];
  t.is((await lumenflow([...longer, '--checkpoint', 'a.ckpt', '--resume', '-o', 'a.pfm'], folder)).code, 0);
  await lumenflow([...longer, '-o', 'b.pfm'], folder);
  t.deepEqual(readFileSync(join(folder, 'a.pfm')), readFileSync(join(folder, 'b.pfm')));
}

test.serial('after kill -9, resuming ends with the bits of an unbroken run', async (t) => {
  const folder = scratchFolder(t);
  const run = lumenflow(
    [...SMALL, '--time', '1h', '--round-spp', '1', '--checkpoint', 'a.ckpt', '-o', 'a.pfm'],
    folder,
  );
  await until(() => existsSync(join(folder, 'a.ckpt')));
  run.child.kill('SIGKILL');
  await run;
  await resumesExactly(t, folder);
  t.deepEqual(readdirSync(folder).sort(), ['a.ckpt', 'a.pfm', 'b.pfm', 'stats.json']);
});

test.serial('Ctrl-C saves and exits with 130; meanwhile a second render is turned away', async (t) => {
  const folder = scratchFolder(t);
  const args = [...SMALL, '--time', '1h', '--checkpoint', 'a.ckpt', '-o', 'a.pfm'];
  const run = lumenflow(args, folder);
  await until(() => existsSync(join(folder, 'a.ckpt')));
  const second = await lumenflow(args, folder);
  t.is(second.code, 2);
  t.regex(second.stderr, /another render/);
  run.child.kill('SIGINT');
  t.is((await run).code, 130);
  t.deepEqual(readdirSync(folder).sort(), ['a.ckpt', 'a.pfm']);
  await resumesExactly(t, folder);
});
