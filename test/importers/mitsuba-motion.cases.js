import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import test from 'ava';
import { scenesOf } from '../animation/support.js';
import { attemptFiles, scratchFolder } from '../loading/support.js';
import { load, near, picture } from '../support/foreign-scenes.js';

const animation = (keys) =>
  `<animation name="toWorld">${Object.entries(keys)
    .map(([time, steps]) => `<transform time="${time}">${steps}</transform>`)
    .join('')}</animation>`;
const along = (x) => `<translate x="${x}"/>`;
const viewFrom = (x) => `<scale x="4" y="4"/><lookat origin="${x}, 0, 4" target="${x}, 0, 0" up="0, 1, 0"/>`;

/** Eight pixels in a row, each one unit wide. */
const sceneOf = (body, [open, close], view = `<transform name="toWorld">${viewFrom(0)}</transform>`) => ({
  's.xml': `<scene version="0.6.0">${body}<sensor type="orthographic">${view}
    <float name="shutterOpen" value="${open}"/><float name="shutterClose" value="${close}"/>
    <film type="hdrfilm"><integer name="width" value="8"/><integer name="height" value="1"/><rfilter type="box"/></film>
  </sensor></scene>`,
});
const glowing = (placed = '') =>
  `<shape type="rectangle">${placed}<emitter type="area"><spectrum name="radiance" value="1"/></emitter></shape>`;

async function rowOf(files, options) {
  const frame = await picture(files, { spp: 4096, ...options });
  return Array.from({ length: 8 }, (_, x) => frame.at(x, 0)[1]);
}

/** What a square two units wide leaves as its middle goes from −2 to 2. */
const STREAK = [0, 1 / 8, 3 / 8, 1 / 2, 1 / 2, 3 / 8, 1 / 8, 0];
const SLIDE = animation({ 0: along(-4), 4: along(4) });

test('a shape, an instance and a sensor are blurred while the shutter is open', async (t) => {
  const group = `<shape type="shapegroup" id="g">${glowing()}</shape>`;
  const brief = animation({ 0.01: along(-2), 0.03: along(2) });
  for (const files of [
    sceneOf(glowing(SLIDE), [1, 3]),
    sceneOf(glowing(brief), [0.01, 0.03]),
    sceneOf(`${group}<shape type="instance"><ref id="g"/>${SLIDE}</shape>`, [1, 3]),
    sceneOf(glowing(), [1, 3], animation({ 0: viewFrom(4), 4: viewFrom(-4) })),
  ]) {
    t.deepEqual((await load(files)).warnings, []);
    near(t, await rowOf(files), STREAK, 0.02);
  }
});

test('a shutter that is open for no time shows that moment, and the caller may open it', async (t) => {
  near(t, await rowOf(sceneOf(glowing(SLIDE), [3, 3])), [0, 0, 0, 0, 0, 1, 1, 0]);
  near(t, await rowOf(sceneOf(glowing(SLIDE), [1, 3]), { shutter: 0 }), [0, 1, 1, 0, 0, 0, 0, 0]);
  const fast = sceneOf(glowing(animation({ 0: along(-2), 0.08: along(14) })), [0, 0]);
  near(t, await rowOf(fast, { shutter: 0.5 }), STREAK, 0.02);
});

test('a moving sensor is not mirrored', async (t) => {
  const square = glowing(`<transform name="toWorld">${along(3)}</transform>`);
  const row = await rowOf(sceneOf(square, [0, 1], animation({ 0: viewFrom(0), 1: viewFrom(0.001) })));
  near(t, row, [0, 0, 0, 0, 0, 0, 1, 1], 0.01);
});

test('lamps move and turn, and a distant light says that it does not', async (t) => {
  const turn = animation({ 0: '', 1: `<rotate y="1" angle="90"/>${along(2)}` });
  const emitters = ['point', 'spot', 'directional'].map((type) => `<emitter type="${type}">${turn}</emitter>`);
  const { scene, warnings } = await load(sceneOf(emitters.join(''), [0, 1]));
  const [point, spot] = scene.lights.map(({ motion }) => motion?.at(-1));
  near(t, [point.time, ...point.position, ...spot.direction], [1, 2, 0, 0, 1, 0, 0]);
  t.regex(warnings.join(), /^s\.xml:\d+:\d+: a distant light is not blurred[^,]*$/);
});

test('an animation plays the keys from the opening of the shutter', async (t) => {
  const file = join(await scratchFolder(t), 's.xml');
  await writeFile(file, sceneOf(`<emitter type="point">${SLIDE}</emitter>`, [1, 1])['s.xml']);
  const warnings = [];
  const scenes = await scenesOf(file, { fps: 1, onWarning: (warning) => warnings.push(warning) });
  near(
    t,
    scenes.map(({ scene }) => scene.lights[0].position[0]),
    [-2, 0, 2, 4],
  );
  t.deepEqual(warnings, []);
});

test('a still scene gets no shutter, and faulty times are errors', async (t) => {
  t.like((await load(sceneOf(glowing(), [0, 1]))).scene, { film: { shutter: 0 }, animation: undefined });
  t.regex((await load(sceneOf(glowing(SLIDE), [2, 1]))).problems.join(), /^s\.xml:\d+:\d+: shutterClose must come/);
  const untimed = glowing('<animation name="toWorld"><transform/></animation>');
  t.regex((await load(sceneOf(untimed, [0, 1]))).problems.join(), /needs a time/);
  const { error } = await attemptFiles(sceneOf(glowing(SLIDE), [0, 1]), { parameters: { time: 'noon' } });
  t.regex(error.message, /"time" must be a number/);
});

test('at another frame rate the shutter stays open for the same seconds, up to a whole frame', async (t) => {
  const file = join(await scratchFolder(t), 's.xml');
  await writeFile(file, sceneOf(glowing(SLIDE), [1, 1.25])['s.xml']);
  const shutterAt = async (fps) => (await scenesOf(file, { fps, frames: 1 }))[0].scene.film.shutter;
  t.deepEqual([await shutterAt(undefined), await shutterAt(2), await shutterAt(8)], [1, 0.5, 1]);
});
