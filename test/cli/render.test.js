import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { readImage, render } from 'lumenflow';
import { lumenflow, scratchFolder } from '../support/command.js';
import { bitsOf, mean } from '../support/frames.js';
import { near } from '../support/near.js';
import { CORNELL_FILE, cornellBox } from '../support/scenes.js';

const SMALL = ['--size', '16x12', '--spp', '2', '--threads', '1'];

test.serial('the command writes what it is asked for, and the library gives the same bits', async (t) => {
  const folder = scratchFolder(t);
  const outputs = ['a.exr', 'a.hdr', 'a.jpg', 'a.pfm', 'a.png'];
  const args = [
    'render',
    CORNELL_FILE,
    ...SMALL,
    '--aov',
    'albedo,depth',
    '--stats',
    's.json',
    ...outputs.flatMap((file) => ['-o', file]),
  ];
  t.like(await lumenflow(args, folder), { code: 0, stdout: '' });
  t.deepEqual(readdirSync(folder).sort(), [...outputs, 's.json']);
  t.is(
    bitsOf(await readImage(join(folder, 'a.exr'))),
    bitsOf(await render(CORNELL_FILE, { size: [16, 12], spp: 2, aovs: ['albedo', 'depth'] })),
  );
  const stats = JSON.parse(readFileSync(join(folder, 's.json')));
  t.like(stats, { spp: 2, droppedSamples: 0, warnings: [] });
  t.true(stats.rays > 16 * 12 * 2 && stats.loadSeconds > 0 && stats.renderSeconds > 0 && stats.rounds > 0);
  t.regex((await lumenflow(['diff', 'a.exr', 'a.pfm'], folder)).stdout, /^relMSE 0\nRMSE 0\nmean ratio 1\n$/);
});

test.serial('a scene’s own outputs and chain apply only without -o, inside the output folder', async (t) => {
  const folder = scratchFolder(t);
  const scene = { ...cornellBox(), outputs: ['../../own.pfm'], post: [{ type: 'exposure', scale: 4 }] };
  writeFileSync(join(folder, 'scene.json'), JSON.stringify(scene));
  await lumenflow(['render', 'scene.json', ...SMALL, '-D', 'out'], folder);
  await lumenflow(['render', 'scene.json', ...SMALL, '-o', 'plain.pfm', '-s', '2'], folder);
  await lumenflow(['render', 'scene.json', ...SMALL, '-p'], folder);
  const brightness = async (file) => mean(await readImage(join(folder, file)));
  near(t, (await brightness('out/own.pfm')) / (await brightness('plain.pfm')), 2, 1e-6);
  t.like(await readImage(join(folder, 'own.preview.pfm')), { width: 4, height: 3 });
});

test.serial('a post-processor that throws is named, and the picture is kept', async (t) => {
  const folder = scratchFolder(t);
  writeFileSync(join(folder, 'bad.mjs'), 'export default () => { throw new Error("no grain"); };');
  const { code, stderr } = await lumenflow(
    ['render', CORNELL_FILE, ...SMALL, '--post', './bad.mjs', '-o', 'a.png'],
    folder,
  );
  t.is(code, 1);
  t.regex(stderr, /bad\.mjs.*no grain/);
  t.true(mean(await readImage(join(folder, 'a.unprocessed.exr'))) > 0);
});

test.serial('--debug-pixel prints the samples that the render takes', async (t) => {
  const { stdout } = await lumenflow(
    ['render', CORNELL_FILE, '--size', '16x12', '--spp', '1', '-d', '8,3'],
    scratchFolder(t),
  );
  const { color } = await render(CORNELL_FILE, { size: [16, 12], spp: 1, crop: [8, 3, 1, 1] });
  near(t, Number(stdout.match(/radiance \(([^,]+)/)[1]), color[0], 1e-4 * color[0]);
  t.regex(stdout, /vertex 1: surface back at \(.*, -1\)/);
});

test.serial('a post-processor that never answers is named, and the picture is kept', async (t) => {
  const folder = scratchFolder(t);
  writeFileSync(join(folder, 'mute.mjs'), 'export default () => new Promise(() => {});');
  const args = ['render', CORNELL_FILE, ...SMALL, '--post', './mute.mjs', '--checkpoint', 'a.ckpt', '-o', 'a.png'];
  const { code, stderr } = await lumenflow(args, folder);
  t.is(code, 1);
  t.regex(stderr, /mute\.mjs.*never settles/);
  t.deepEqual(readdirSync(folder).sort(), ['a.ckpt', 'a.unprocessed.exr', 'mute.mjs']);
});

test.serial('layers that no file would hold get a warning', async (t) => {
  const stderrOf = async (file) =>
    (await lumenflow(['render', CORNELL_FILE, ...SMALL, '--aov', 'depth', '-o', file], scratchFolder(t))).stderr;
  t.regex(await stderrOf('a.png'), /only an EXR holds layers/);
  t.notRegex(await stderrOf('a.exr'), /warning/);
});

test.serial('a post-processor that was compiled to CommonJS is loaded', async (t) => {
  const folder = scratchFolder(t);
  const code = 'exports.default = (frame) => ({ ...frame, color: frame.color.map(() => 3) });';
  writeFileSync(join(folder, 'three.cjs'), code);
  const frame = await render(CORNELL_FILE, { size: [2, 2], spp: 1, threads: 1, post: [join(folder, 'three.cjs')] });
  t.is(frame.color[0], 3);
});

test.serial('--resume says what it goes on from', async (t) => {
  const folder = scratchFolder(t);
  const args = ['render', CORNELL_FILE, ...'--size 4x4 --spp 2 --threads 1 --checkpoint a.ckpt --resume'.split(' ')];
  t.regex((await lumenflow(args, folder)).stderr, /nothing to resume in a\.ckpt/);
  t.regex((await lumenflow(args, folder)).stderr, /going on from 2 spp in a\.ckpt/);
});

test.serial('convert refuses the name of another format', async (t) => {
  const folder = scratchFolder(t);
  const { code, stderr } = await lumenflow(['convert', CORNELL_FILE, '-o', 'x.png'], folder);
  t.is(code, 2);
  t.regex(stderr, /x\.png: .*end the name in \.json/);
  t.deepEqual(readdirSync(folder), []);
});

test.serial('check --json prints one object, also for a scene with errors', async (t) => {
  const folder = scratchFolder(t);
  const prototypes = { pair: [{ type: 'cube' }] };
  const shapes = [0, 2].map((x) => ({ type: 'instance', of: 'pair', transform: { translate: [x, 0, 0] } }));
  writeFileSync(join(folder, 'a.json'), JSON.stringify({ prototypes, shapes, ground: {} }));
  const good = await lumenflow(['check', 'a.json', '--json'], folder);
  const report = JSON.parse(good.stdout);
  t.like(report, { ok: true, triangles: 12, instances: 2, lights: 0, warnings: ['a.json: has no light'] });
  t.deepEqual(report.bounds, { min: [-0.5, -0.5, -0.5], max: [2.5, 0.5, 0.5] });
  const bad = await lumenflow(['check', 'b.json', '--json', '--no-ground'], folder);
  t.is(bad.code, 2);
  t.deepEqual(JSON.parse(bad.stdout), { ok: false, errors: ['b.json: there is no such file'], warnings: [] });
});
