import test from 'ava';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { slab } from './lanes.js';

test.serial('mlt finds the light that thin voxels scatter beside dense ones', async (t) => {
  const lamp = { type: 'sphere', center: [0, 2, 1], radius: 0.5, emission: { radiance: 50 } };
  const scene = {
    camera: { position: [0, 0, 8], fov: 12 },
    film: { width: 12, height: 12, filter: { type: 'box' } },
    shapes: [slab({ scattering: 1, absorption: 0.2 }), lamp],
  };
  const columns = (options) => overSeeds(scene, { columns: 4, seeds: 16, ...options });
  const chains = { integrator: 'mlt', spp: 2048, set: { 'integrator.startupSamples': 10_000 } };
  agrees(t, await columns(chains), await columns({ spp: 1024 }), 0.11);
});
