// Renders the equal-time pictures of docs/integrators.md: npm run pictures [-- SECONDS]
import { fileURLToPath } from 'node:url';
import { render } from 'lumenflow';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const time = Number(process.argv[2] ?? 1.5);
const INTEGRATORS = ['path', 'guided', 'light', 'bdpt', 'photon', 'sppm', 'vcm', 'pssmlt', 'mmlt', 'mlt'];
const LAMP_TURNED_UP = {
  'shapes[5].transform': { scale: 0.3, translate: [0, 1.95, 0] },
  'shapes[5].emission.scale': 12,
};
const SCENES = {
  box: ['fixtures/cornell-box.json', { size: [120, 120] }],
  hidden: ['fixtures/cornell-box.json', { size: [120, 120], set: LAMP_TURNED_UP }],
  caustic: ['fixtures/caustic-through-glass.json', { size: [160, 120] }],
};

for (const [name, [scene, options]] of Object.entries(SCENES)) {
  for (const integrator of INTEGRATORS) {
    await render(scene, { ...options, integrator, time, outputs: [`docs/images/${name}-${integrator}.jpg`] });
  }
}
