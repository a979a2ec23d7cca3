import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { lumenflow, scratchFolder, until } from '../support/command.js';
import { movingBox } from './support.js';

function project(t) {
  const folder = scratchFolder(t);
  writeFileSync(join(folder, 'box.json'), JSON.stringify(movingBox()));
  const run = (flags) => lumenflow(`animate box.json --threads 1 ${flags}`.split(' '), folder);
  return { run, at: (name) => join(folder, name) };
}

const renderedIn = ({ stderr }) => [...stderr.matchAll(/^frame (\d+).* spp/gm)].map(([, index]) => Number(index));

test.serial('Y4M alone goes to standard output, and a reader that leaves ends the run', async (t) => {
  const { run, at } = project(t);
  const { code, stdout } = await run('--spp 1 --fps 29.97 --frames 3 -o - --stats s.json');
  t.is(code, 0);
  t.regex(stdout, /^YUV4MPEG2 W16 H16 F30000:1001 /);
  t.is(stdout.split('FRAME\n').length - 1, 3);
  t.like(JSON.parse(readFileSync(at('s.json'))), { frames: 3, spp: 1 });
  const cut = run('--spp 1 --frames 100000 -o -');
  cut.child.stdout.once('data', () => cut.child.stdout.destroy());
  t.is((await cut).code, 1);
  t.regex((await cut).stderr, /its reader has closed the pipe/);
});

test.serial('Ctrl-C keeps the samples of the frame under way, but no picture of it', async (t) => {
  const { run, at } = project(t);
  const flags = '--range 2 --checkpoint c.ckpt --resume -o f/%02d.pfm';
  const cut = run(`${flags} --spp 100000000`);
  await until(() => existsSync(at('c-0002.ckpt')));
  cut.child.kill('SIGINT');
  t.is((await cut).code, 130);
  t.false(existsSync(at('f/02.pfm')));
  await run(`${flags} --time 1ms --stats s.json`);
  t.true(JSON.parse(readFileSync(at('s.json'))).spp >= 1);
  t.deepEqual([existsSync(at('f/02.pfm')), existsSync(at('c-0002.ckpt'))], [true, false]);
});

test.serial('processes share out the frames, and take over from one that was killed', async (t) => {
  const { run, at } = project(t);
  mkdirSync(at('f'));
  const flags = '--frames 24 --no-override -o f/%02d.png';
  const doomed = run(`${flags} --spp 100000000`);
  await until(() => readdirSync(at('f')).length > 0);
  const both = await Promise.all([run(`${flags} --spp 16`), run(`${flags} --spp 16`)]);
  const sorted = both.flatMap(renderedIn).sort((a, b) => a - b);
  t.deepEqual(
    sorted,
    Array.from({ length: 23 }, (_, index) => index + 1),
  );
  doomed.child.kill('SIGKILL');
  await doomed;
  t.deepEqual(renderedIn(await run(`${flags} --spp 16`)), [0]);
  t.is(readdirSync(at('f')).length, 24);
});

test.serial('flags of render hold for each frame, or are refused', async (t) => {
  const { run, at } = project(t);
  await run('--spp 2 --range 1-2 -p -s auto --post save=mid.png --aov depth -o f/%d.exr');
  t.deepEqual(readdirSync(at('f')), ['1.preview.exr', '2.preview.exr']);
  t.deepEqual(readdirSync(at('.')), ['box.json', 'f', 'mid.preview-0001.png', 'mid.preview-0002.png']);
  for (const [flags, reason] of [
    ['-o - -d 1,1', /use render/],
    ['-o - -D out', /stills/],
    ['-q', /say where/],
  ]) {
    const { code, stderr } = await run(flags);
    t.is(code, 2);
    t.regex(stderr, reason);
  }
});
