// Error against time, drawn to docs/images/convergence-SCENE.svg. It adds no row to the table.
import { writeFile } from 'node:fs/promises';
import { compareFrames } from 'lumenflow';
import { referenceOf } from '../test/support/references.js';
import { logPlot } from './support/plot.js';
import { ourRender, tungstenRender } from './support/programs.js';

const COUNTS = [8, 32, 128];
const PATH = ['path', 'path_tracer'];
const BDPT = ['bdpt', 'bidirectional_path_tracer'];
const PAIRS = { materialtest: [PATH], 'glass-caustic': [PATH, BDPT], 'ajar-door': [PATH, ['guided', BDPT[1], 'bdpt']] };

export default async function convergence({ shared, tungsten }) {
  for (const [name, pairs] of Object.entries(PAIRS)) {
    const { scene, paired } = await referenceOf(shared, name);
    const point = ({ frame, seconds }) => [seconds, compareFrames(...paired(frame)).trimmedRelMse];
    const lines = [];
    for (const [group, [integrator, type, rival = integrator]] of pairs.entries()) {
      const [ours, theirs] = [[], []];
      for (const spp of COUNTS) {
        ours.push(point(await ourRender(scene, { integrator, spp })));
        if (tungsten) theirs.push(point(await tungstenRender(tungsten, scene, { spp, integrator: { type } })));
      }
      lines.push({ label: `Lumenflow ${integrator}`, points: ours, group });
      if (tungsten) lines.push({ label: `Tungsten ${rival}`, points: theirs, group, dashed: true });
    }
    const file = new URL(`../docs/images/convergence-${name}.svg`, import.meta.url);
    await writeFile(file, logPlot({ title: `${name}: relMSE against seconds`, lines }));
  }
  return [];
}
