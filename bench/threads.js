// Two threads against one, by the wall clock: it needs two idle cores.
import { join } from 'node:path';
import { SCHEDULES } from '../dist/stages/integrators/table.js';
import { interleaved, row } from './support/figures.js';
import { ourRender } from './support/programs.js';

export default async function threads({ shared, seeds }) {
  const scene = join(shared, 'references/cornell-box/scene.json');
  const rows = [];
  for (const integrator of Object.keys(SCHEDULES)) {
    const rateOn = (count) => async (seed) =>
      (await ourRender(scene, { integrator, seed, threads: count, flags: ['--time', '3s'] })).stats.samplesPerSecond /
      1e3;
    const [two, one] = await interleaved(seeds, [rateOn(2), rateOn(1)]);
    rows.push(row(`two threads, ${integrator}`, 'one thread', two, one, 'k samples/s', 1.8));
  }
  return rows;
}
