// Every kind of output is written the same way: through links, into pipes, and with the permissions that it had.
import { execFile, execFileSync, spawnSync } from 'node:child_process';
import {
  chmodSync,
  closeSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import test from 'ava';
import { render } from 'lumenflow';
import { framesOf, movingBox, probe } from '../animation/support.js';
import { MAIN, scratchFolder } from '../support/command.js';
import { near } from '../support/near.js';
import { needsSerially } from '../support/needs.js';
import { CORNELL_FILE } from '../support/scenes.js';

const BOX = movingBox({ width: 4, height: 4 });
const still = (options) => render(BOX, { spp: 8, roundSpp: 1, threads: 1, ...options });

const WRITERS = {
  'a.png': (file) => still({ outputs: [file] }),
  'a.ckpt': (file) => still({ checkpoint: file, restart: true }),
  'a.json': (file) => still({ stats: file }),
  '0.exr': (file) => framesOf(BOX, { frames: 1, restart: true, outputs: [file.replace(/0\.exr$/, '%d.exr')] }),
  'a.mp4': (file) => framesOf(BOX, { frames: 2, outputs: [file] }),
};

for (const [name, write] of Object.entries(WRITERS)) {
  const given = name === 'a.mp4' ? needsSerially('ffmpeg') : test.serial;
  given(`${name} goes through a link, dangling or not, and keeps its mode`, async (t) => {
    const folder = scratchFolder(t);
    const [link, target] = [join(folder, name), join(folder, 'store', 'kept')];
    mkdirSync(join(folder, 'store'));
    symlinkSync('store/kept', link);
    await write(link);
    t.true(statSync(target).size > 0);
    for (const mode of [0o600, 0o664]) {
      writeFileSync(target, 'old');
      chmodSync(target, mode);
      await write(link);
      t.not(readFileSync(target, 'latin1'), 'old');
      t.is(statSync(target).mode & 0o777, mode);
    }
    t.true(lstatSync(link).isSymbolicLink());
    t.deepEqual(readdirSync(folder, { recursive: true }).sort(), [name, 'store', 'store/kept']);
  });
}

for (const name of ['a.png', 'a.mp4']) {
  needsSerially(name === 'a.mp4' ? 'ffmpeg' : 'mkfifo')(
    `a pipe named ${name} stays one, and gets one whole file`,
    async (t) => {
      const folder = scratchFolder(t);
      const [pipe, plain] = [name, `plain-${name}`].map((each) => join(folder, each));
      execFileSync('mkfifo', [pipe]);
      const reading = promisify(execFile)('cat', [pipe], { encoding: 'buffer' });
      t.teardown(() => reading.child.kill());
      for (const file of [pipe, plain]) await WRITERS[name](file);
      t.deepEqual((await reading).stdout, readFileSync(plain));
      t.true(lstatSync(pipe).isFIFO());
    },
  );
}

test.serial('standard output that is appended to a log keeps the log', (t) => {
  const cwd = scratchFolder(t);
  writeFileSync(join(cwd, 'log'), 'earlier\n');
  const log = openSync(join(cwd, 'log'), 'a');
  t.teardown(() => closeSync(log));
  const args = ['render', CORNELL_FILE, ...'--size 4x4 --spp 1 -o a.png --stats /dev/stdout'.split(' ')];
  spawnSync(process.execPath, [MAIN, ...args], { cwd, stdio: ['ignore', log, 'ignore'] });
  t.regex(readFileSync(join(cwd, 'log'), 'utf8'), /^earlier\n\{\s+"spp": 1/);
});

test.serial('frames go into a folder with a percent sign in its name', async (t) => {
  const folder = scratchFolder(t);
  await framesOf(BOX, { frames: 1, outputs: [join(folder, 'my%20dir/f%03d.png')] });
  t.deepEqual(readdirSync(folder, { recursive: true }), ['my%20dir', 'my%20dir/f000.png']);
});

needsSerially('ffmpeg')('a GIF plays at its speed, with no delay that players would lengthen', async (t) => {
  const file = join(scratchFolder(t), 'a.gif');
  for (const fps of [30, 60, 120]) {
    await framesOf(BOX, { spp: 1, frames: fps / 2, fps, outputs: [file] });
    // A graphic control extension, which holds one frame's delay in hundredths of a second.
    const blocks = readFileSync(file, 'latin1').split('\x21\xf9\x04').slice(1);
    const delays = blocks.map((block) => block.charCodeAt(1));
    t.true(Math.min(...delays) >= 2, `${fps} fps: ${delays}`);
    near(
      t,
      delays.reduce((a, b) => a + b),
      50,
      2,
    );
  }
  await framesOf(BOX, { frames: 1, fps: 120, outputs: [file] });
  t.is(probe(file).nb_read_frames, '1');
});
