import test from 'ava';
import { dot, length, normalize, radians } from '../../dist/domain/matrix.js';
import { Layout } from '../../dist/runtime/layout.generated.js';
import { packView } from '../../dist/stages/build-bvh/pack-view.js';
import { firstJob } from '../../dist/tools/replay.js';
import { seededRandom } from '../support/chi-square.js';
import { agrees, overSeeds } from '../support/over-seeds.js';

const FLOOR = { type: 'quad', material: { type: 'lambert', albedo: 1 }, transform: { scale: 80 } };
/** Its rays all meet the floor within a millimetre of the origin. */
const SCENE = {
  shapes: [FLOOR],
  camera: { position: [0, 0.05, 0], target: [0, 0, 0], up: [0, 0, 1], fov: 1 },
  film: { width: 8, height: 8 },
  integrator: { type: 'path', splitting: false },
};

async function isResampled(scene) {
  const { world, job } = await firstJob(scene, {});
  return world.packing.heap.read(Layout.View, packView(world, job)).resamplesLights;
}

test('spots that point every way are resampled, and give a floor the sum of their irradiances', async (t) => {
  const random = seededRandom(3);
  const spread = () => 2 * random() - 1;
  const lights = Array.from({ length: 500 }, () => ({
    type: 'spot',
    position: [8 * spread(), 2 + spread(), 8 * spread()],
    direction: normalize([spread(), spread(), spread()]),
    angle: 30,
  }));
  const irradiances = lights.map(({ position, direction }) => {
    const isLit = -dot(normalize(position), direction) > Math.cos(radians(30));
    return isLit ? position[1] / length(position) ** 3 : 0;
  });
  const expected = irradiances.reduce((sum, each) => sum + each) / Math.PI;
  t.true(await isResampled({ ...SCENE, lights }));
  agrees(t, await overSeeds({ ...SCENE, lights }, { spp: 1024 }), expected, 0.02);
});

test('the many patches of one lamp are not resampled', async (t) => {
  const tiles = Array.from({ length: 100 }, (_, index) => ({
    type: 'quad',
    emission: { radiance: 100 },
    transform: { scale: 0.05, rotate: [180, 0, 0], translate: [0.05 * (index % 10), 4, 0.05 * Math.floor(index / 10)] },
  }));
  t.false(await isResampled({ ...SCENE, shapes: [FLOOR, ...tiles] }));
});
