// A film of many thousand tiles is saved when its render is stopped.
import assert from 'node:assert';
import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { lumenflow } from '../support/command.js';
import { CORNELL_FILE } from '../support/scenes.js';

async function isSaved() {
  const folder = await mkdtemp(join(tmpdir(), 'lumenflow-'));
  try {
    const flags = '--size 8192x8192 --time 0.5s --checkpoint a.ckpt -o a.png'.split(' ');
    const { code, stderr } = await lumenflow(['render', CORNELL_FILE, ...flags], folder);
    assert.equal(code, 0, stderr);
    assert.deepEqual(await readdir(folder), ['a.ckpt', 'a.png']);
  } finally {
    await rm(folder, { recursive: true });
  }
}

// It needs several gigabytes.
export default () => [{ name: 'a render of 8192x8192 that runs out of time is saved', alone: true, run: isSaved }];
