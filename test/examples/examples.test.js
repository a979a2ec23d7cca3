import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import test from 'ava';
import { readImage, render } from 'lumenflow';
import { readCheckpoint } from '../../dist/pipeline/checkpoint/store.js';
import { probe } from '../animation/support.js';
import { lumenflow, scratchFolder } from '../support/command.js';
import { bitsOf, meanColor } from '../support/frames.js';
import { needs } from '../support/needs.js';
import { cornellBox } from '../support/scenes.js';

const example = (name) => fileURLToPath(new URL(`../../examples/${name}`, import.meta.url));

async function run(cwd, name, ...args) {
  writeFileSync(join(cwd, 'box.json'), JSON.stringify(cornellBox()));
  return (await promisify(execFile)(process.execPath, [example(name), 'box.json', ...args], { cwd })).stdout;
}

test.serial('the timed render carries on when it is run again', async (t) => {
  const folder = scratchFolder(t);
  const samples = async () => (await run(folder, 'timed-render.js', '1')).match(/\d+(?= samples)/g).map(Number);
  const [first, second] = [await samples(), await samples()];
  t.true(second[0] > first.at(-1));
  t.is((await readImage(join(folder, 'timed.exr'))).width, 32);
});

test.serial('the pipe of one’s own is killed, resumes, and has the bits of render', async (t) => {
  const cwd = scratchFolder(t);
  writeFileSync(join(cwd, 'box.json'), JSON.stringify(cornellBox()));
  const endless = execFile(process.execPath, [example('own-pipe.js'), 'box.json', '1000000'], { cwd });
  await once(endless.stdout, 'data');
  endless.kill('SIGKILL');
  await once(endless, 'exit');
  const spp = (await readCheckpoint(join(cwd, 'own.ckpt'))).state.passes + 5;
  t.regex(await run(cwd, 'own-pipe.js', String(spp)), new RegExp(`^going on from ${spp - 5} `));
  t.is(bitsOf(await readImage(join(cwd, 'own-raw.exr'))), bitsOf(await render(cornellBox(), { spp })));
  const { color } = await render(cornellBox(), { spp, post: ['denoise'] });
  t.deepEqual((await readImage(join(cwd, 'own.exr'))).color, color);
});

test.serial('the post-processor turns a warm picture blue', async (t) => {
  const folder = scratchFolder(t);
  await run(folder, 'post-processor.js');
  const [red, , blue] = meanColor(await readImage(join(folder, 'haze.png')));
  t.true(blue > red);
});

test.serial('the custom stage takes the colour off the walls', async (t) => {
  const folder = scratchFolder(t);
  await run(folder, 'custom-stage.js');
  const [red, green] = meanColor(await readImage(join(folder, 'clay.png')), [2, 10, 5, 20]);
  t.true(Math.abs(red / green - 13 / 11.5) < 0.05, 'the red wall has the colour of the lamp');
});

needs('ffmpeg')('the frames become a video', async (t) => {
  const folder = scratchFolder(t);
  await run(folder, 'frames-to-video.js', '3');
  t.like(probe(join(folder, 'zoom.mp4')), { nb_read_frames: '3', r_frame_rate: '24/1' });
});

test.serial('the keyframes move, with no warning', async (t) => {
  const folder = scratchFolder(t);
  const flags = '--size 16x9 --spp 1 --fps 1 -o %d.pfm'.split(' ');
  t.notRegex((await lumenflow(['animate', example('keyframes.jsonc'), ...flags], folder)).stderr, /warning|error/);
  const frames = await Promise.all([0, 1, 2].map((index) => readImage(join(folder, `${index}.pfm`))));
  t.is(new Set(frames.map(bitsOf)).size, 3);
});
