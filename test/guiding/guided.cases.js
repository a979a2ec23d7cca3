import test from 'ava';
import { compareFrames } from 'lumenflow';
import { mean } from '../support/frames.js';
import { near } from '../support/near.js';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { renderHere } from '../support/render-here.js';
import { grey, insideSphere, overPlane, WHITE_SKY } from '../support/scenes.js';

const render = (scene, options) => renderHere(scene, { integrator: 'guided', ...options });

/** Only bounces can find this small, bright ball, straight above a floor whose radiance is then albedo · L · sin²θ. */
const underBall = (material, center = [0, 2, 0]) => {
  const scene = overPlane(material, [], {
    camera: { position: [0, 1, 0], target: [0, 0, 0], up: [0, 0, -1], fov: 1 },
    film: { width: 24, height: 24 },
  });
  const ball = { type: 'sphere', center, radius: 0.2, material: grey(0), emission: { radiance: 100 } };
  return { ...scene, shapes: [...scene.shapes, ball] };
};
/** Each seed has passes enough to train the guide and then to follow it. */
const measure = (scene, options) => overSeeds(scene, { integrator: 'guided', spp: 16 * 32, seeds: 16, ...options });
const UNAIDED = { 'integrator.lightSampling': false };

test.serial('it learns where a small light is, and stays unbiased', async (t) => {
  const options = { spp: 64, set: UNAIDED };
  const guided = await render(underBall(grey(0.5)), options);
  const plain = await render(underBall(grey(0.5)), { ...options, integrator: 'path' });
  const truth = { ...guided, color: guided.color.map(() => 0.5) };
  agrees(t, await measure(underBall(grey(0.5)), { set: UNAIDED, size: [12, 12] }), 0.5, 0.02);
  t.true(compareFrames(guided, truth).relMse < compareFrames(plain, truth).relMse / 10);
});

const MATERIALS = [{ type: 'conductor', roughness: 0.5 }, { type: 'dielectric', roughness: 0.5 }, { type: 'plastic' }];
for (const material of MATERIALS) {
  test.serial(`guided bounces off a ${material.type} find what light sampling does`, async (t) => {
    // Glass reflects too little to measure, so it is lit from below.
    const center = material.type === 'dielectric' ? [0, -2, 0] : undefined;
    const scene = { ...underBall(material, center), camera: { position: [0.5, 1, 0], target: [0, 0, 0], fov: 1 } };
    const expected = await overSeeds(scene, { spp: 32, integrator: 'path' });
    agrees(t, await measure(scene, { set: UNAIDED, size: [12, 12] }), expected, 0.05);
  });
}

for (const [integrator, expected] of [
  [{}, 1],
  [{ maxDepth: 3, minDepth: 2 }, 0.375],
  [{ survival: 0.7, rouletteDepth: 1 }, 1],
]) {
  test.serial(
    `guided Russian roulette keeps a glowing sphere's series under ${JSON.stringify(integrator)}`,
    async (t) => {
      const scene = insideSphere({ material: grey(0.5), emission: { radiance: 0.5 } });
      agrees(t, await measure({ ...scene, integrator: { type: 'guided', ...integrator } }), expected, 0.01);
    },
  );
}

test.serial('a scene with nothing to learn from still renders', async (t) => {
  near(t, mean(await render(overPlane({ type: 'mirror' }, WHITE_SKY), { spp: 4, size: [1, 1] })), 1, 1e-5);
  t.is(mean(await render(overPlane(grey(0.5), [{ type: 'environment', radiance: 0 }]), { spp: 4 })), 0);
});
