import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import test from 'ava';
import { animate, buildBvh } from 'lumenflow';
import { delay, firstValueFrom, lastValueFrom, take } from 'rxjs';
import { until } from '../support/command.js';
import { movingBox } from './support.js';

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc');
const workers = () => process.report.getReport().workers.length;

test.serial('over 500 frames into a slow sink, nothing runs ahead and memory stays level', async (t) => {
  const memories = new Set();
  const build = (...args) => {
    const world = buildBvh(...args);
    memories.add(world.packing.heap.memory);
    return world;
  };
  const levels = [];
  let [started, written, lead] = [0, 0, 0];
  const count = (frame) => {
    lead = Math.max(lead, ++started - written);
    return frame;
  };
  const write = async (_, index) => {
    await sleep(2);
    written++;
    if (index !== 99 && index !== 499) return;
    // Array buffers are freed in the background, and counted at the next collection.
    collect();
    await sleep(50);
    collect();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    levels.push({ kernel: [...memories][0].grow(0), host: heapUsed + arrayBuffers });
  };
  // A mesh that bends, so that each frame packs a tree of its own.
  const bent = (index) => [
    { type: 'mesh', positions: Array.from({ length: 900 }, (_, at) => 0.3 * Math.sin(at * at + index)) },
  ];
  function* scenes() {
    const box = movingBox({ width: 24, height: 24 });
    const shapes = [...box.shapes, { type: 'instance', of: 'bent', transform: { translate: [0, 1, 0] } }];
    for (let index = 0; ; index++) yield { ...box, shapes, prototypes: { bent: bent(index) } };
  }
  const options = { frames: 500, fps: 500, spp: 1, maxDepth: 2, threads: 1, post: [count], sinks: [{ write }] };
  await animate(scenes(), { ...options, stages: { buildBvh: build } }).forEach(() => {});
  t.deepEqual({ written, lead, memories: memories.size }, { written: 500, lead: 1, memories: 1 });
  t.is(levels[1].kernel, levels[0].kernel);
  // Keeping each frame's sums, or its colours alone, would take more.
  t.true(levels[1].host - levels[0].host < 2.5e6, JSON.stringify(levels));
  t.is(workers(), 0);
});

test.serial('leaving a loop or unsubscribing closes the sinks and ends the threads', async (t) => {
  const closes = [];
  const frames = animate(movingBox(), {
    spp: 1,
    threads: 1,
    sinks: [{ write() {}, close: (failed) => closes.push(failed) }],
  });
  for await (const _ of frames) {
    t.is(workers(), 1);
    break;
  }
  t.is(workers(), 0);
  await firstValueFrom(frames);
  await until(() => workers() === 0);
  t.deepEqual(closes, [false, false]);
});

test.serial(
  '200 tiny frames, in runs that are cancelled under way, leave no thread and no kernel memory behind',
  async (t) => {
    const memories = [];
    const stages = {
      buildBvh(...args) {
        const world = buildBvh(...args);
        memories.push(new WeakRef(world.packing.heap.memory));
        return world;
      },
    };
    for (let run = 0; run < 10; run++) {
      const options = { frames: 1000, spp: 1, size: [8, 8], threads: 1, stages };
      // By the time that the delay is over, the next frame has begun.
      await lastValueFrom(animate(movingBox(), options).pipe(delay(2), take(20)));
      await until(() => workers() === 0);
    }
    await sleep(50);
    collect();
    t.is(memories.length, 10);
    t.true(memories.filter((memory) => memory.deref()).length <= 1);
  },
);
