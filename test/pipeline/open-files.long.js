import { existsSync, readdirSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { buildBvh, decodeScene, jobOf, localPool } from 'lumenflow';
import { needs } from '../support/needs.js';
import { cornellBox } from '../support/scenes.js';

const SCENE = cornellBox({ width: 8, height: 8 });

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
