import test from 'ava';
import { render, renderRounds } from 'lumenflow';
import { firstValueFrom } from 'rxjs';
import { until } from '../support/command.js';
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
    const record = (worker) => workers.push(worker);
    process.on('worker', record);
    t.teardown(() => process.off('worker', record));
    await run(t);
    t.true(workers.length > 0);
    // A thread that has ended has the id -1.
    await until(() => workers.every(({ threadId }) => threadId === -1));
  });
}
