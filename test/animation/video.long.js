// Videos through the real ffmpeg.
import { createWriteStream, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { finished } from 'node:stream/promises';
import { animate, videoSink } from 'lumenflow';
import { scratchFolder } from '../support/command.js';
import { needsSerially } from '../support/needs.js';
import { decoded, framesOf, movingBox, probe } from './support.js';

const serially = needsSerially('ffmpeg');

/** Saturated, so that the wrong matrix or range would miss it by far. */
const RGB = [200, 40, 90];
const flat = (frame) => ({ ...frame, encoded: true, color: frame.color.map((_, at) => RGB[at % 3] / 255) });
const worstError = (bytes) => bytes.reduce((worst, value, at) => Math.max(worst, Math.abs(value - RGB[at % 3])), 0);

for (const [width, height] of [
  [32, 18],
  [33, 17],
]) {
  serially(`every format has the frames, the size ${width}x${height}, the rate and the colour`, async (t) => {
    const folder = scratchFolder(t);
    const outputs = ['-a b;$(c).mp4', 'v.webm', 'v.gif', 'v.mkv', 'v.mov'].map((name) => join(folder, name));
    const y4m = createWriteStream(join(folder, 'v.y4m'));
    await framesOf(movingBox({ width, height }), {
      frames: 5,
      fps: 10,
      post: [flat],
      outputs,
      sinks: [videoSink(y4m)],
    });
    await finished(y4m.end());
    for (const file of [...outputs, y4m.path]) {
      const tags = /gif$|y4m$/.test(file)
        ? {}
        : { color_space: 'bt709', color_primaries: 'bt709', color_transfer: 'bt709', color_range: 'tv' };
      t.like(probe(file), { width, height, nb_read_frames: '5', r_frame_rate: '10/1', ...tags }, file);
      t.true(worstError(decoded(file)) <= 3, file);
    }
    t.is(readdirSync(folder).length, 6);
  });
}

serially('an interrupted video resumes without redoing frames, to the same file', async (t) => {
  const folder = scratchFolder(t);
  const [whole, resumed] = ['whole.mp4', 'resumed.mp4'].map((name) => join(folder, name));
  const options = { spp: 2, threads: 1, exposure: 'auto', set: { tonemap: 'aces' }, outputs: [resumed] };
  await framesOf(movingBox(), { ...options, outputs: [whole] });
  const controller = new AbortController();
  const cut = animate(movingBox(), { ...options, signal: controller.signal });
  await t.throwsAsync(
    cut.forEach(({ index }) => {
      if (index === 2) controller.abort(new Error('cut'));
    }),
    { message: 'cut' },
  );
  t.is(probe(resumed).nb_read_frames, '3');
  await t.throwsAsync(framesOf(movingBox(), { ...options, resume: true, seed: 1 }), { message: /differs in the seed/ });
  const rendered = [];
  await animate(movingBox(), { ...options, resume: true }).forEach(({ index, stats }) => {
    if (stats) rendered.push(index);
  });
  t.deepEqual(rendered, [3, 4, 5, 6, 7]);
  t.deepEqual(readFileSync(resumed), readFileSync(whole));
  t.deepEqual(readdirSync(folder), ['resumed.mp4', 'whole.mp4']);
});
