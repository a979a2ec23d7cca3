import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import test from 'ava';
import { InputError, render, renderRounds } from 'lumenflow';
import { lastValueFrom } from 'rxjs';
import { MUTATIONS } from '../../dist/domain/scene/integrator.js';
import { scratchFolder } from '../support/command.js';
import { bitsOf, mean } from '../support/frames.js';
import { near } from '../support/near.js';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { renderHere } from '../support/render-here.js';
import { grey, insideSphere, WHITE_SKY } from '../support/scenes.js';
import { CHAIN_SCENES, TWO_MIRRORS, tiltedMirror } from './scenes.js';

const CHAINS = {
  pssmlt: { type: 'pssmlt' },
  'pssmlt over the path tracer': { type: 'pssmlt', bidirectional: false },
  mmlt: { type: 'mmlt' },
  mlt: { type: 'mlt', mutations: [...MUTATIONS] },
};

const withChains = (scene, integrator) => ({
  ...scene,
  integrator: { ...scene.integrator, startupSamples: 256, ...integrator },
});
const run = (scene, integrator, options) => renderHere(withChains(scene, integrator), options);
const measure = (scene, integrator, options) => overSeeds(withChains(scene, integrator), options);
const statsOf = async (scene, integrator, spp) =>
  (await lastValueFrom(renderRounds(withChains(scene, integrator), { threads: 1, spp }))).stats;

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

const QUARTERS = { columns: 2, rows: 2 };
const glassReference = overSeeds(glassUnderSky(), { spp: 256, ...QUARTERS });

for (const [name, integrator] of Object.entries(CHAINS)) {
  test.serial(`${name} finds a furnace's radiance in a crop, with an importance map and no direct pass`, async (t) => {
    const settings = { ...integrator, twoStage: true, separateDirect: false };
    const measured = await measure(furnace, settings, { spp: 512, crop: [2, 3, 8, 6], ...QUARTERS });
    agrees(t, measured, 1, 0.15);
    t.is(measured.warnings, '');
  });

  test.serial(`${name} shows the sky as it is, agrees with path tracing, and ignores a high clamp`, async (t) => {
    agrees(t, await measure(glassUnderSky(), integrator, { spp: 256, ...QUARTERS }), await glassReference, 0.1);
    const frame = await run(glassUnderSky(), integrator, { spp: 4 });
    near(t, mean(frame, [0, 0, 12, 1]), 1, 1e-6);
    t.is(bitsOf(await run(glassUnderSky({ clamp: 1.5 }), integrator, { spp: 4 })), bitsOf(frame));
  });

  test.serial(`${name} gives a black picture with no light, or a sealed-off one`, async (t) => {
    for (const scene of [{ ...sealed, lights: [] }, sealed]) {
      const { color } = await run(scene, { ...integrator, twoStage: true }, { spp: 4 });
      t.true(color.every((value) => value === 0));
    }
  });
}

test.serial('chains that find no light leave a warning that the picture is black', async (t) => {
  t.regex((await statsOf(sealed, CHAINS.mlt, 2)).warnings.join(), /picture is black/);
});

/**
 * The left half of the picture has the material, and the right half is grey. Light that is lost on one shows on the
 * other.
 */
const besideGrey = (material) => ({
  camera: { position: [0, 2, 0], target: [0, 0, 0], up: [0, 0, -1], fov: 40 },
  film: { width: 8, height: 8, filter: { type: 'box' } },
  shapes: [material, grey(0.5)].map((each, side) => ({
    type: 'quad',
    material: each,
    transform: { scale: [2, 1, 4], translate: [2 * side - 1, 0, 0] },
  })),
  lights: WHITE_SKY,
});

for (const [name, material] of Object.entries({
  'a mix of two tilted mirrors': TWO_MIRRORS,
  'a smooth coat over a tilted mirror': { type: 'coat', ior: 3, base: tiltedMirror(0.15) },
})) {
  test.serial(`mlt, bdpt and vcm put the light of both specular lobes in its place: ${name}`, async (t) => {
    const scene = besideGrey(material);
    // Mirrors lose nothing, but the coat keeps some of the light in.
    const expected = material === TWO_MIRRORS ? [1, 0.5] : await overSeeds(scene, { spp: 256, columns: 2 });
    const chains = await measure(
      scene,
      { ...CHAINS.mlt, separateDirect: false, maxDepth: 2 },
      { spp: 1024, columns: 2 },
    );
    agrees(t, chains, expected, 0.15, 'mlt');
    t.is(chains.warnings, '');
    for (const integrator of ['bdpt', 'vcm']) {
      agrees(t, await overSeeds(scene, { integrator, spp: 64, columns: 2 }), expected, 0.02, integrator);
    }
  });
}

test.serial('light that start-up misses is found later', async (t) => {
  const scene = CHAIN_SCENES['glass ball'];
  const expected = await overSeeds(
    { ...scene, integrator: { ...scene.integrator, type: 'bdpt', minDepth: 3 } },
    { spp: 64 },
  );
  agrees(t, await measure(scene, { type: 'mmlt', minDepth: 3, startupSamples: 1 }, { spp: 768 }), expected, 0.3);
});

const VERSION_1 = fileURLToPath(new URL('../../fixtures/version-1', import.meta.url));

for (const integrator of ['pssmlt', 'mlt']) {
  test.serial(
    `${integrator} seeds migrated chains again to the same bits, whatever the threads and resumes`,
    async (t) => {
      const resumed = async (threads, stops) => {
        const checkpoint = join(scratchFolder(t), 'copy.ckpt');
        copyFileSync(join(VERSION_1, `${integrator}.ckpt`), checkpoint);
        const options = { integrator, set: { 'integrator.chains': 8 }, threads, checkpoint, resume: true };
        let frame;
        for (const spp of stops) frame = await render(join(VERSION_1, 'scene.json'), { ...options, spp });
        return bitsOf(frame);
      };
      t.is(await resumed(2, [17, 24]), await resumed(1, [24]));
    },
  );
}

test.serial('the statistics give each mutation’s acceptance rate, and the walk’s success rate', async (t) => {
  const { counters, warnings } = await statsOf(
    CHAIN_SCENES['glass ball'],
    { ...CHAINS.mlt, startupSamples: 4096 },
    128,
  );
  for (const name of ['bidirectional', 'independent', 'lensSubpath', 'lens', 'caustic', 'multiChain', 'manifold']) {
    t.true(counters[`${name}Acceptances`] > 0, name);
    t.is(counters[`${name}AcceptanceRate`], counters[`${name}Acceptances`] / counters[`${name}Proposals`]);
  }
  t.true(counters.manifoldWalkSuccessRate > 0.5 && counters.manifoldWalkSuccessRate < 1);
  t.deepEqual(warnings, []);
});

test.serial('smaller steps are accepted more often', async (t) => {
  const rateOf = async (integrator, name) => {
    const { counters } = await run(CHAIN_SCENES['glass ball'], { ...integrator, startupSamples: 4096 }, { spp: 32 });
    return counters[`${name}Acceptances`] / counters[`${name}Proposals`];
  };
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
  const warningsOf = async (integrator, scene = furnace) => (await run(scene, integrator, { spp: 2 })).warnings;
  t.regex(await warningsOf({ type: 'mlt', mutations: ['lens', 'manifold'] }), /cannot reach every path/);
  t.regex(await warningsOf({ type: 'pssmlt', largeStep: 0 }), /may not converge/);
  const bright = insideSphere({ material: grey(0.99), emission: { radiance: 1 } });
  t.regex(await warningsOf({ type: 'mlt', startupSamples: 256, minDepth: 60 }, bright), /up to 64 segments/);
  for (const wrong of [{ mutations: [] }, { chains: 1e8 }, { startupSamples: 1e9 }]) {
    await t.throwsAsync(warningsOf({ type: 'mlt', ...wrong }), { instanceOf: InputError });
  }
});
