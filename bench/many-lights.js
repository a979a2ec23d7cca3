// A floor with pillars under 10,000 small lamps. The converged picture is ours, and Tungsten's mean must agree with it.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { compareFrames } from 'lumenflow';
import { seededRandom } from '../test/support/chi-square.js';
import { interleaved, row } from './support/figures.js';
import { inScratch, ourRender, tungstenRender } from './support/programs.js';

function hall() {
  const random = seededRandom(1);
  const spread = () => 100 * (random() - 0.5);
  const bsdf = { type: 'lambert', albedo: 0.6 };
  const lamp = () => ({
    type: 'quad',
    bsdf: { type: 'null' },
    emission: [random(), random(), random()].map((share) => 100 + 200 * share),
    transform: { position: [spread(), 1 + random(), spread()], scale: 0.05, rotation: [180, 0, 0] },
  });
  const pillar = () => ({ type: 'cube', bsdf, transform: { position: [spread(), 0.3, spread()], scale: 0.6 } });
  return {
    primitives: [
      { type: 'quad', bsdf, transform: { scale: 100 } },
      ...Array.from({ length: 300 }, pillar),
      ...Array.from({ length: 10_000 }, lamp),
    ],
    camera: {
      type: 'pinhole',
      resolution: [64, 48],
      fov: 50,
      reconstruction_filter: 'box',
      transform: { position: [0, 8, 12], look_at: [0, 0, 0], up: [0, 1, 0] },
    },
    integrator: { type: 'path_tracer', max_bounces: 4 },
  };
}

export default function manyLights({ tungsten, seeds }) {
  return inScratch(async (folder) => {
    const scene = join(folder, 'hall.json');
    await writeFile(scene, JSON.stringify(hall()));
    const { frame: converged } = await ourRender(scene, { spp: 2048, seed: 0, threads: 0 });
    const score = ({ frame, seconds }) => {
      const { trimmedRelMse, meanRatio } = compareFrames(frame, converged);
      if (Math.abs(meanRatio - 1) > 0.05) throw new Error(`a picture's mean is ${meanRatio} of the converged one's`);
      return 1 / (trimmedRelMse * seconds);
    };
    const [ours, theirs] = await interleaved(seeds, [
      (seed) => ourRender(scene, { spp: 64, seed }).then(score),
      tungsten && ((seed) => tungstenRender(tungsten, scene, { spp: 8, seed }).then(score)),
    ]);
    return [row('efficiency with 10,000 small lights', 'Tungsten', ours, theirs, '1/s')];
  });
}
