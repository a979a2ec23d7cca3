import { readdirSync } from 'node:fs';
import test from 'ava';
import { lumenflow, scratchFolder } from '../support/command.js';
import { CORNELL_FILE } from '../support/scenes.js';

const mistakes = [
  [['--spp', 'many'], /--spp.*number/],
  [['--size', '10'], /WxH/],
  [['--time', '5x'], /90s/],
  [['--integrator', 'bpdt'], /did you mean "bdpt"/],
  [['--crop', '0,0,9999,1'], /film\.crop/],
  [['--set', 'shapes[7].radius=-1'], /shapes\[7\]\.radius.*above 0/],
  [['-o', 'a.tiff'], /a\.tiff.*png/],
  [['-o', `${CORNELL_FILE}/a.png`], /cannot be written/],
  [['-o', 'a.mp4'], /only animate/],
  [['--post', `save=${CORNELL_FILE}/a.png`], /cannot be written/],
  [['--resume'], /checkpoint/],
  [['--frobnicate'], /unknown option/],
];

for (const [args, message] of mistakes) {
  test.serial(`${args[0]} with ${message} is bad usage, told before rendering`, async (t) => {
    const folder = scratchFolder(t);
    const { code, stderr } = await lumenflow(['render', CORNELL_FILE, '--time', '1h', ...args], folder);
    t.is(code, 2);
    t.regex(stderr, message);
    t.notRegex(stderr, /\n\s+at /);
    t.deepEqual(readdirSync(folder), []);
  });
}
