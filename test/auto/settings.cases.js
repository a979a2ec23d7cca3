import { join } from 'node:path';
import test from 'ava';
import { buildBvh, check, decodeScene, InputError, jobOf, writeScene } from 'lumenflow';
import { resolveAuto } from '../../dist/domain/scene/switch-integrator.js';
import { pixelCount } from '../../dist/domain/tiles.js';
import { candidatesFor, pilotJob } from '../../dist/pipeline/auto/candidates.js';
import { provisionalJob } from '../../dist/pipeline/job.js';
import { scratchFolder } from '../support/command.js';
import { grey, overPlane, WHITE_SKY } from '../support/scenes.js';

const plane = (more, material = grey(0.5)) => overPlane(material, WHITE_SKY, more);
const integratorOf = async (scene, integrator) => (await decodeScene(scene, { integrator })).scene.integrator;

async function planned(source, options) {
  const world = buildBvh(await decodeScene(source, { integrator: 'auto', ...options }));
  return [world.loaded.scene, provisionalJob(world)];
}

test('each choice has the settings that naming it gives, also after auto is written to a file', async (t) => {
  const scene = plane({ integrator: { type: 'sppm', maxDepth: 5, minDepth: 2, radius: 0.1 } });
  const file = join(scratchFolder(t), 'auto.json');
  await writeScene(file, await decodeScene(scene, { integrator: 'auto' }));
  for (const type of ['path', 'sppm', 'vcm']) {
    const named = await integratorOf(scene, type);
    t.deepEqual(resolveAuto(await integratorOf(file), type), named);
    t.deepEqual(await integratorOf(file, type), named);
  }
});

test('options for an integrator that is never chosen are refused', async (t) => {
  const scene = plane({ integrator: { type: 'auto', ifChosen: { type: 'ao' } } });
  await t.throwsAsync(decodeScene(scene), { instanceOf: InputError, message: /ifChosen.type: ao is never chosen/ });
});

test('check reports auto, and jobOf asks for the choice', async (t) => {
  const scene = plane({ integrator: { type: 'auto' } });
  t.is((await check(scene)).integrator, 'auto');
  const world = buildBvh(await decodeScene(scene));
  t.throws(() => jobOf(world), { instanceOf: InputError, message: /chooseIntegrator/ });
});

test('an integrator that would refuse or drop something is no candidate', async (t) => {
  const candidates = async (...given) => candidatesFor(...(await planned(...given)));
  t.true((await candidates(plane())).includes('mlt'));
  t.false((await candidates(plane(), { set: { 'film.clamp': 10 } })).includes('mlt'));
  t.false(
    (await candidates(plane({}, { type: 'dielectric', subsurface: { distance: 1, albedo: 0.5 } }))).includes('mlt'),
  );
  t.deepEqual(await candidates(plane(), { adaptive: true }), ['path', 'guided']);
  t.deepEqual(await candidates(plane({ integrator: { maxDepth: 3, specularDepth: 2 } })), ['path']);
});

test('the pilot’s film is the same for any size of picture, and a crop keeps its place', async (t) => {
  const filmOf = async (options) => pilotJob('path', ...(await planned(plane(), options))).film;
  t.deepEqual(await filmOf({ size: [8000, 4000] }), await filmOf({ size: [16, 8] }));
  const cropped = await filmOf({ size: [8000, 4000], crop: [6000, 2000, 2000, 2000] });
  t.true(Math.abs(pixelCount(cropped) / pixelCount(await filmOf()) - 1) < 0.05);
  t.true(Math.abs(cropped.crop[0] / cropped.width - 0.75) < 0.01);
});
