// Path-traced samples a second against Tungsten, on one thread.
import { join } from 'node:path';
import { interleaved, meanRow, row } from './support/figures.js';
import { ourRender, tungstenRender, UNSPLIT } from './support/programs.js';

const SCENES = {
  'cornell-box': ['references/cornell-box', { spp: 256 }],
  materialtest: ['references/materialtest', { spp: 128 }],
  staircase: ['corpus/tungsten/staircase', { spp: 16, size: [180, 320] }],
};

export default async function samples({ shared, tungsten, seeds }) {
  const rows = [];
  for (const [name, [folder, settings]] of Object.entries(SCENES)) {
    const scene = join(shared, folder, 'scene.json');
    const rate = ({ frame, seconds }) => (frame.width * frame.height * settings.spp) / seconds / 1e3;
    const [ours, theirs] = await interleaved(seeds, [
      (seed) => ourRender(scene, { ...settings, seed, flags: UNSPLIT }).then(rate),
      tungsten && ((seed) => tungstenRender(tungsten, scene, { ...settings, seed }).then(rate)),
    ]);
    rows.push(row(`samples a second, ${name}`, 'Tungsten', ours, theirs, 'k/s'));
  }
  return [...rows, meanRow('samples a second, geometric mean', rows)];
}
