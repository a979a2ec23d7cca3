import { join } from 'node:path';
import test from 'ava';
import { readImage } from 'lumenflow';
import { lumenflow, scratchFolder } from '../support/command.js';
import { bitsOf, meanColor } from '../support/frames.js';
import { example, run } from './support.js';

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
  // On grey walls every path has the lamp's colour, so the ratio has no noise. The tone curve flattens it.
  t.true(Math.abs(red / green - 13 / 11.5) < 0.05, 'the red wall has the colour of the lamp');
});

test.serial('the keyframes move, with no warning', async (t) => {
  const folder = scratchFolder(t);
  const flags = '--size 16x9 --spp 1 --fps 1 -o %d.pfm'.split(' ');
  t.notRegex((await lumenflow(['animate', example('keyframes.jsonc'), ...flags], folder)).stderr, /warning|error/);
  const frames = await Promise.all([0, 1, 2].map((index) => readImage(join(folder, `${index}.pfm`))));
  t.is(new Set(frames.map(bitsOf)).size, 3);
});
