import { existsSync, readdirSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import test from 'ava';
import { buildBvh, decodeScene, jobOf, localPool, render, renderRounds } from 'lumenflow';
import { firstValueFrom } from 'rxjs';
import { until } from '../support/command.js';
import { needs } from '../support/needs.js';
import { cornellBox } from '../support/scenes.js';

const SCENE = cornellBox({ width: 8, height: 8 });

const ENDINGS = {
  finishes: () => render(SCENE, { spp: 1, threads: 1 }),
  'is unsubscribed from': () => firstValueFrom(renderRounds(SCENE, { time: 1e6, threads: 1 })),
  'is aborted': (t) => {
    const controller = new AbortController();
    const onProgress = () => controller.abort(new Error('enough'));
    const options = { time: 1e6, threads: 1, signal: controller.signal, onProgress };
    return t.throwsAsync(render(SCENE, options), { message: 'enough' });
  },
};

for (const [ending, run] of Object.entries(ENDINGS)) {
  test.serial(`a render that ${ending} leaves no thread`, async (t) => {
    const workers = [];
    const enrol = (worker) => workers.push(worker);
    process.on('worker', enrol);
    t.teardown(() => process.off('worker', enrol));
    await run(t);
    t.true(workers.length > 0);
    // A thread that has ended has the id -1.
    await until(() => workers.every(({ threadId }) => threadId === -1));
  });
}

needs('/proc', existsSync('/proc/self/fd'))(
  'threads that are closed while they start leave no file open',
  async (t) => {
    const world = buildBvh(await decodeScene(SCENE));
    const closeAfter = async (milliseconds) => {
      const pool = localPool(2);
      pool.executorFor(world, jobOf(world)).catch(() => {});
      await setTimeout(milliseconds);
      await pool.close();
    };
    await closeAfter(0);
    const before = readdirSync('/proc/self/fd').length;
    for (let milliseconds = 10; milliseconds < 100; milliseconds += 3) await closeAfter(milliseconds);
    t.is(readdirSync('/proc/self/fd').length, before);
  },
);
