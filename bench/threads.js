// Two threads against one, by the wall clock: it needs two idle cores.
import { join } from 'node:path';
import { SCHEDULES } from '../dist/integrators/table.js';
import { interleaved, row } from './support/figures.js';
import { ourRender, UNSPLIT } from './support/programs.js';

const UNIT = 'k samples/s';

export default async function threads({ shared, seeds }) {
  const scene = join(shared, 'references/cornell-box/scene.json');
  const rateOf = (integrator, count) => async (seed) => {
    const flags = ['--time', '4s', ...(integrator === 'path' ? UNSPLIT : [])];
    return (await ourRender(scene, { integrator, seed, threads: count, flags })).stats.samplesPerSecond / 1e3;
  };
  const rows = [];
  for (const integrator of Object.keys(SCHEDULES)) {
    const [two, one] = await interleaved(seeds, [rateOf(integrator, 2), rateOf(integrator, 1)]);
    rows.push(row(`two threads, ${integrator}`, 'one thread', two, one, UNIT));
  }
  // Renders that share nothing show how much the machine's second core can give.
  const alone = rateOf('path', 1);
  const together = async (seed) => (await Promise.all([alone(seed), alone(seed)])).reduce((a, b) => a + b);
  return [
    ...rows,
    row('two renders at once, path', 'one render', ...(await interleaved(seeds, [together, alone])), UNIT),
  ];
}
