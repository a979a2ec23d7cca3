import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { readImage, render } from 'lumenflow';
import { readCheckpoint } from '../../dist/pipeline/checkpoint/store.js';
import { probe } from '../animation/support.js';
import { scratchFolder } from '../support/command.js';
import { bitsOf } from '../support/frames.js';
import { needs } from '../support/needs.js';
import { cornellBox } from '../support/scenes.js';
import { example, run } from './support.js';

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

needs('ffmpeg')('the frames become a video', async (t) => {
  const folder = scratchFolder(t);
  await run(folder, 'frames-to-video.js', '3');
  t.like(probe(join(folder, 'zoom.mp4')), { nb_read_frames: '3', r_frame_rate: '24/1' });
});
