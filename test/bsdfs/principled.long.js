// The principled material over more of its parameters, and in whole renders.
import test from 'ava';
import { chiSquareOnSphere } from '../support/chi-square.js';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { grey, WHITE_SKY } from '../support/scenes.js';
import { direction, Importance, randomFour, shaded, tiltedBy } from './probe.js';
import { furnaceMisses, WHITE_MATERIALS } from './white-materials.js';

for (const [name, materials] of Object.entries(WHITE_MATERIALS))
  test(`white ${name} keeps its light in many furnaces`, (t) => t.deepEqual(furnaceMisses(materials, 24), []));

test('rough ice in water samples by its pdf', (t) => {
  const ice = shaded({ type: 'principled', transmission: 1, roughness: 0.9, ior: 0.985 });
  for (const wo of [direction(75, 340), direction(140, 130)]) {
    // Its refraction is so narrow that the pdf must be integrated finely.
    const { passed, message } = chiSquareOnSphere({
      samples: 12_000,
      cells: [12, 12],
      depth: 8,
      sample: (random) => ice.sample(wo, randomFour(random), Importance)?.wi,
      pdf: (wi) => ice.pdf(wo, wi),
    });
    t.true(passed, message);
  }
});

const ball = (options) => ({ type: 'sphere', material: { type: 'principled', ...options } });

// Light meets the inside of a ball many times, so the errors of single bounces add up.
for (const options of [
  { roughness: 0.4 },
  { roughness: 1 },
  { roughness: 0.6, anisotropy: 0.8 },
  { roughness: 1, clearcoat: 1 },
]) {
  test(`a ball of white glass with ${JSON.stringify(options)} vanishes in an even sky`, async (t) => {
    const scene = {
      camera: { position: [0, 0, 6], fov: 14 },
      shapes: [ball({ baseColor: 1, transmission: 1, ...options })],
      lights: WHITE_SKY,
      integrator: { type: 'path', maxDepth: 500 },
    };
    agrees(t, await overSeeds(scene, { size: [16, 16], spp: 128, bias: 0.005 }), 1, 0.02);
  });
}

const color = [0.8, 0.5, 0.3];
const LAYERED = {
  'frosted glass under a coat': { baseColor: color, transmission: 0.8, diffuseTransmission: 0.5, clearcoat: 1 },
  'brushed metal under a coat and a sheen': {
    baseColor: color,
    metallic: 0.8,
    anisotropy: 0.6,
    iridescence: 1,
    sheenColor: 0.5,
    sheenRoughness: 0.4,
    clearcoat: 1,
    clearcoatRoughness: 0.3,
    normalMap: tiltedBy(15),
  },
};

for (const [name, options] of Object.entries(LAYERED)) {
  test(`${name} looks the same under path, bdpt and vcm`, async (t) => {
    const pictureBy = (type) =>
      overSeeds(
        {
          camera: { position: [0, 1.5, 5], target: [0, 0, 0], fov: 30 },
          shapes: [
            ball(options),
            { type: 'quad', material: grey(0.6), transform: { scale: 6, translate: [0, -1.05, 0] } },
            { type: 'sphere', emission: { radiance: 6 }, transform: { translate: [2, 2.5, 0] } },
          ],
          integrator: { type, maxDepth: 6 },
        },
        { size: [16, 16], spp: 128 },
      );
    const path = await pictureBy('path');
    for (const type of ['bdpt', 'vcm']) agrees(t, await pictureBy(type), path, 0.04, type);
  });
}
