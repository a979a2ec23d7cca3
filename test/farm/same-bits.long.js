// Being in the table of integrators enrols one here.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { animate, render } from 'lumenflow';
import { writeVol } from '../../dist/formats/grids/vol.js';
import { SCHEDULES } from '../../dist/integrators/table.js';
import { QUADRANTS, TRIANGLE_OBJ } from '../loading/support.js';
import { scratchFolder, until } from '../support/command.js';
import { bitsOf, mean } from '../support/frames.js';
import { needs } from '../support/needs.js';
import { bytesMoved } from '../support/redis.js';
import { renderHere } from '../support/render-here.js';
import { cornellBox, SHORT_PREPARATION, WHITE_SKY } from '../support/scenes.js';
import { farmFor, pausingAfter, queueKey, renderKeys } from './support.js';

const test = needs('redis-server');

/** Freezes a worker at a moment when it holds a job, and kills it. */
async function killAtWork({ client }, worker) {
  await until(async () => {
    worker.child.kill('SIGSTOP');
    const holding = async () => (await client.lrange(queueKey('active'), 0, -1)).join();
    const [before, after] = [await holding(), await holding()];
    if (before !== '' && before === after) return true;
    worker.child.kill('SIGCONT');
    return false;
  });
  await worker.stop();
}

test('every integrator gives its local bits, all at once on one farm whose worker is killed halfway', async (t) => {
  const { redis, workers, join } = await farmFor(t, 1);
  const scene = cornellBox({ width: 40, height: 24, aovs: ['albedo', 'normal', 'depth', 'variance', 'samples'] });
  const integrators = Object.keys(SCHEDULES);
  const optionsOf = (integrator) => ({ integrator, set: SHORT_PREPARATION[integrator], seed: 3, spp: 6, threads: 1 });
  let halfway = 0;
  const stagesOf = () =>
    pausingAfter(3, () => {
      halfway++;
      return until(() => halfway === integrators.length);
    });
  const farmed = Promise.all(
    integrators.map((name) => render(scene, { ...optionsOf(name), roundSpp: 3, farm: redis.url, stages: stagesOf() })),
  );
  await Promise.race([farmed, until(() => halfway === integrators.length)]);
  await killAtWork(redis, workers[0]);
  await Promise.all([join(), join()]);
  const local = [];
  for (const name of integrators) local.push(await renderHere(scene, optionsOf(name)));

  for (const [index, frame] of (await farmed).entries()) {
    t.true(mean(frame) > 0);
    t.is(bitsOf(frame), bitsOf(local[index]), integrators[index]);
  }
  const events = await redis.client.xrange(queueKey('events'), '-', '+');
  t.true(events.flat(2).includes('stalled'), 'the dead worker’s job was given to another');
  t.deepEqual(await renderKeys(redis), []);
});

test('assets reach a worker that cannot see their files, and only once', async (t) => {
  const { redis } = await farmFor(t, 1);
  const baseDir = scratchFolder(t);
  const voxels = Float32Array.from({ length: 64 ** 3 }, (_, index) => (index % 7) / 7);
  writeFileSync(join(baseDir, 'm.obj'), TRIANGLE_OBJ);
  writeFileSync(join(baseDir, 't.png'), QUADRANTS);
  writeFileSync(join(baseDir, 'g.vol'), writeVol({ size: [64, 64, 64], channels: 1, data: voxels }));
  const sceneAt = (x) => ({
    camera: { position: [0.3, 0.3, 3], target: [0.3, 0.3, 0], medium: 'smoke' },
    film: { width: 20, height: 20, crop: [1, 2, 18, 17] },
    media: { smoke: { type: 'heterogeneous', density: { file: 'g.vol' } } },
    materials: { $paint: { type: 'lambert', albedo: { type: 'bitmap', file: 't.png' } } },
    shapes: [{ type: 'mesh', file: 'm.obj', material: '$paint', transform: { translate: [x, 0, 0] } }],
    lights: WHITE_SKY,
  });
  const fetched = [];
  for (const scene of [sceneAt(0), sceneAt(0.1)]) {
    const before = await bytesMoved(redis);
    const farmed = await render(scene, { baseDir, spp: 2, farm: redis.url });
    fetched.push((await bytesMoved(redis)).sent - before.sent);
    t.is(bitsOf(farmed), bitsOf(await render(scene, { baseDir, spp: 2, threads: 1 })));
  }
  t.true(fetched[0] > voxels.byteLength && fetched[0] < 1.5 * voxels.byteLength, `${fetched}`);
  t.true(fetched[1] < 0.5 * voxels.byteLength, `${fetched}`);
});

test('an animation’s frames are the local ones, whether the camera moves or the shapes', async (t) => {
  const { redis } = await farmFor(t, 1);
  const box = { ...cornellBox({ width: 16, height: 16 }), lights: WHITE_SKY };
  const series = [0, 1, 2].map((missing) => ({ ...box, shapes: box.shapes.toSpliced(missing, 1) }));
  async function framesOf(source, options) {
    const bits = [];
    for await (const { frame } of animate(source, { spp: 2, threads: 1, ...options })) bits.push(bitsOf(await frame()));
    return bits;
  }
  for (const [source, options] of [[box, { orbit: true, frames: 3 }], [series]]) {
    const farmed = await framesOf(source, { ...options, farm: redis.url });
    t.is(new Set(farmed).size, 3);
    t.deepEqual(farmed, await framesOf(source, options));
  }
  t.deepEqual(await renderKeys(redis), []);
});
