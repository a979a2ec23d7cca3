import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import test from 'ava';
import { videoSink } from 'lumenflow';
import { scratchFolder } from '../support/command.js';
import { framesOf, movingBox } from './support.js';

function useProgram(t, path) {
  process.env.LUMENFLOW_FFMPEG = path;
  t.teardown(() => delete process.env.LUMENFLOW_FFMPEG);
}

test.serial('a missing ffmpeg is told before any ray is traced', async (t) => {
  const folder = scratchFolder(t);
  useProgram(t, join(folder, 'ffmpeg'));
  const options = { outputs: [join(folder, 'v.mp4')], onProgress: () => t.fail('it rendered') };
  await t.throwsAsync(framesOf(movingBox(), options), { name: 'InputError', message: /ffmpeg, which was not found/ });
  t.deepEqual(readdirSync(folder), []);
});

test.serial('an ffmpeg that dies is quoted, and the old video stays', async (t) => {
  const folder = scratchFolder(t);
  const [program, video] = ['ffmpeg', 'v.mp4'].map((name) => join(folder, name));
  writeFileSync(program, '#!/bin/sh\n[ "$2" = -encoders ] && exit 0\necho "No space left" >&2\nexit 3\n', {
    mode: 0o755,
  });
  writeFileSync(video, 'old');
  useProgram(t, program);
  // The first fits into the pipe, and the second breaks it.
  for (const options of [{ frames: 1 }, { post: ['resize=400x400'] }]) {
    const failing = framesOf(movingBox(), { ...options, restart: true, outputs: [video] });
    await t.throwsAsync(failing, { name: 'RenderError', message: /ffmpeg failed \(exit status 3\): No space left/ });
  }
  t.is(readFileSync(video, 'utf8'), 'old');
});

test.serial('a video refuses a frame of another size', async (t) => {
  const sinks = [videoSink(new Writable({ write: (_, __, done) => done() }))];
  const scenes = [8, 9].map((width) => movingBox({ width, height: 8 }));
  await t.throwsAsync(framesOf(scenes, { sinks }), { message: /frame 1 is 9x8, but the video is 8x8/ });
});
