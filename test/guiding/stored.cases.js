import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import test from 'ava';
import { render } from 'lumenflow';
import { readCheckpoint } from '../../dist/pipeline/checkpoint/store.js';
import { scratchFolder } from '../support/command.js';

const fixture = (name) => fileURLToPath(new URL(`../../fixtures/${name}`, import.meta.url));

for (const [stored, scene] of [
  ['version-1/guided.ckpt', 'version-1/scene.json'],
  ['version-2/guided.ckpt', 'version-1-textured/native.json'],
]) {
  test.serial(`${stored} keeps its passes, and gets the guide that a new render would have`, async (t) => {
    const [old, fresh] = ['old.ckpt', 'fresh.ckpt'].map((name) => join(scratchFolder(t), name));
    copyFileSync(fixture(stored), old);
    const { job, state } = await readCheckpoint(old);
    const { width, height, filter } = job.film;
    const options = {
      integrator: 'guided',
      size: [width, height],
      filter: filter.type,
      threads: 1,
      spp: state.passes + 1,
    };
    const resumedAt = [];
    await render(fixture(scene), { ...options, checkpoint: old, onResume: (_, spp) => resumedAt.push(spp) });
    await render(fixture(scene), { ...options, checkpoint: fresh });
    t.deepEqual(resumedAt, [state.passes]);
    const [after, expected] = await Promise.all([old, fresh].map(readCheckpoint));
    t.true(expected.state.memory.field.length > 0);
    t.is(Buffer.compare(after.state.memory.field, expected.state.memory.field), 0);
  });
}
