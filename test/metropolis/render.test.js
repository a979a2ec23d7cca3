import test from 'ava';
import { InputError, render, renderRounds } from 'lumenflow';
import { lastValueFrom } from 'rxjs';
import { MUTATIONS } from '../../dist/domain/scene/integrator.js';
import { bitsOf, mean, regionMeans } from '../support/frames.js';
import { near } from '../support/near.js';
import { grey, insideSphere, WHITE_SKY } from '../support/scenes.js';
import { CHAIN_SCENES } from './scenes.js';

const CHAINS = {
  pssmlt: { type: 'pssmlt' },
  'pssmlt over the path tracer': { type: 'pssmlt', bidirectional: false },
  mmlt: { type: 'mmlt' },
  mlt: { type: 'mlt', mutations: [...MUTATIONS] },
};

async function run(scene, integrator, options) {
  const settings = { ...scene.integrator, startupSamples: 4096, ...integrator };
  const round = await lastValueFrom(renderRounds({ ...scene, integrator: settings }, { threads: 1, ...options }));
  return { frame: await round.frame(), ...round.stats };
}

/** Its radiance is 1, of which the chains must find a quarter. */
const furnace = insideSphere({ material: grey(0.5), emission: { radiance: 0.5 } });
const glassUnderSky = (film) => ({
  camera: { position: [0, 0.6, 2.5], target: [0, 0.6, 0], fov: 50 },
  film: { width: 12, height: 12, filter: { type: 'box' }, ...film },
  shapes: CHAIN_SCENES['glass ball'].shapes.slice(0, 2),
  lights: WHITE_SKY,
});
const sealed = {
  ...insideSphere({ material: grey(0.5) }),
  lights: [{ type: 'point', position: [0, 3, 0], intensity: 10 }],
};

for (const [name, integrator] of Object.entries(CHAINS)) {
  test.serial(`${name} finds a furnace's radiance in a crop, with an importance map and no direct pass`, async (t) => {
    const options = { spp: 512, crop: [2, 3, 8, 6] };
    const { frame, warnings } = await run(furnace, { ...integrator, twoStage: true, separateDirect: false }, options);
    near(t, mean(frame), 1, 0.015);
    for (const region of regionMeans(frame, 2, 2)) near(t, region, 1, 0.07);
    t.deepEqual(warnings, []);
  });

  test.serial(`${name} shows the sky as it is, agrees with path tracing, and ignores a high clamp`, async (t) => {
    const expected = regionMeans(await render(glassUnderSky(), { spp: 256, threads: 1 }), 2, 2);
    const { frame } = await run(glassUnderSky(), integrator, { spp: 384 });
    near(t, mean(frame, [0, 0, 12, 1]), 1, 1e-6);
    for (const [at, region] of regionMeans(frame, 2, 2).entries()) near(t, region, expected[at], 0.04);
    const bitsWith = async (film) => bitsOf((await run(glassUnderSky(film), integrator, { spp: 4 })).frame);
    t.is(await bitsWith({ clamp: 1.5 }), await bitsWith({}));
  });

  test.serial(`${name} gives a black picture and a warning with no light, or a sealed-off one`, async (t) => {
    for (const scene of [{ ...sealed, lights: [] }, sealed]) {
      const { frame, warnings } = await run(scene, { ...integrator, twoStage: true }, { spp: 4 });
      t.true(frame.color.every((value) => value === 0));
      t.regex(warnings.join(), /picture is black/);
    }
  });
}

test.serial('light that start-up misses is found later', async (t) => {
  const scene = CHAIN_SCENES['glass ball'];
  const settings = { type: 'mmlt', minDepth: 3 };
  const expected = mean((await run(scene, settings, { spp: 256 })).frame);
  near(t, mean((await run(scene, { ...settings, startupSamples: 1 }, { spp: 512 })).frame) / expected, 1, 0.15);
});

test.serial('the statistics give each mutation’s acceptance rate, and the walk’s success rate', async (t) => {
  const { counters, warnings } = await run(CHAIN_SCENES['glass ball'], CHAINS.mlt, { spp: 128 });
  for (const name of ['bidirectional', 'independent', 'lensSubpath', 'lens', 'caustic', 'multiChain', 'manifold']) {
    t.true(counters[`${name}Acceptances`] > 0, name);
    t.is(counters[`${name}AcceptanceRate`], counters[`${name}Acceptances`] / counters[`${name}Proposals`]);
  }
  t.true(counters.manifoldWalkSuccessRate > 0.5 && counters.manifoldWalkSuccessRate < 1);
  t.deepEqual(warnings, []);
});

test.serial('smaller steps are accepted more often', async (t) => {
  const rateOf = async (integrator, counter) =>
    (await run(CHAIN_SCENES['glass ball'], integrator, { spp: 32 })).counters[`${counter}AcceptanceRate`];
  for (const [base, counter, small, large] of [
    [CHAINS.pssmlt, 'smallStep', { stepSize: 0.001 }, { stepSize: 0.1 }],
    [CHAINS.mlt, 'manifold', { stepFactor: 500 }, { stepFactor: 5 }],
    [CHAINS.mlt, 'lens', { smallestJump: 0.01, coveredArea: 1e-4 }, { smallestJump: 2, coveredArea: 1 }],
  ]) {
    t.true(
      (await rateOf({ ...base, ...small }, counter)) > (await rateOf({ ...base, ...large }, counter)) + 0.2,
      counter,
    );
  }
});

test.serial('settings that cannot converge are warned of, and impossible ones refused', async (t) => {
  const warningsOf = async (integrator, scene = furnace) => (await run(scene, integrator, { spp: 2 })).warnings.join();
  t.regex(await warningsOf({ type: 'mlt', mutations: ['lens', 'manifold'] }), /cannot reach every path/);
  t.regex(await warningsOf({ type: 'pssmlt', largeStep: 0 }), /may not converge/);
  const bright = insideSphere({ material: grey(0.99), emission: { radiance: 1 } });
  t.regex(await warningsOf({ type: 'mlt', startupSamples: 256, minDepth: 60 }, bright), /up to 64 segments/);
  for (const wrong of [{ mutations: [] }, { chains: 1e8 }, { startupSamples: 1e9 }]) {
    await t.throwsAsync(warningsOf({ type: 'mlt', ...wrong }), { instanceOf: InputError });
  }
});
