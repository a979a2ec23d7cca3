import test from 'ava';
import { showsBackToBackFaces } from '../../dist/stages/build-bvh/back-to-back.js';
import { firstJob } from '../../dist/tools/replay.js';
import { mean, meanColor } from '../support/frames.js';
import { allNear } from '../support/near.js';
import { renderHere } from '../support/render-here.js';
import { grey, WHITE_SKY } from '../support/scenes.js';

const TURN = [{ rotate: { axis: [1, 0, 2], angle: 17 } }, { translate: [0.1, 0.3, 0.2] }];
const FROM_ABOVE = {
  camera: { position: [0.1, 4, 0.2], target: [0.1, 0.3, 0.2], up: [0, 0, -1], fov: 5 },
  film: { width: 8, height: 8, filter: { type: 'box' } },
};

/** The face that looks down comes first, and lies `gap` above the other. */
const sheet = (up, down, gap = 0) => [
  { type: 'quad', flipNormals: true, ...down, transform: [{ translate: [0, gap, 0] }, ...TURN] },
  { type: 'quad', ...up, transform: TURN },
];

test('a sheet with alpha counts once if its faces are equally clear, and else face by face', async (t) => {
  const seen = async (upper, lower) => {
    const face = (color, opacity) => ({ material: grey(color, { opacity }) });
    const shapes = sheet(face([1, 0, 0], upper), face([0, 1, 0], lower));
    return meanColor(await renderHere({ ...FROM_ABOVE, shapes, lights: WHITE_SKY }, { spp: 128 }));
  };
  // Four standard errors of 8,192 choices between 0 and 1.
  const tolerance = 0.022;
  allNear(t, await seen(0.5, 0.5), [1, 0.5, 0.5], tolerance);
  allNear(t, await seen(0.5, 1), [0.5, 0.5, 0], tolerance);
  allNear(t, await seen(0.25, 0.5), [0.625, 0.75, 0.375], tolerance);
  allNear(t, await seen(0.5, 0.25), [0.875, 0.5, 0.375], tolerance);
});

const CEILING = {
  type: 'quad',
  flipNormals: true,
  material: grey(0.5),
  transform: [{ scale: 2 }, { translate: [0, 1, 0] }],
};
const underCeiling = (shapes, type) => ({
  camera: { position: [1.5, 0.6, 0], target: [0, 1, 0], fov: 8 },
  film: FROM_ABOVE.film,
  integrator: { type, maxDepth: 2 },
  shapes: [CEILING, ...shapes],
});
const BLACK = { material: { type: 'black' } };

test('a lamp shines as if the dark face on its back were not there, though rounding puts that in front', async (t) => {
  const shapes = sheet({ ...BLACK, emission: { radiance: 1 } }, BLACK, 1.2e-6);
  for (const type of ['path', 'bdpt', 'light']) {
    const [backed, alone] = await Promise.all(
      [shapes, shapes.slice(1)].map((each) => renderHere(underCeiling(each, type), { spp: 64 })),
    );
    t.true(mean(alone) > 0.01, type);
    // Both take the same random numbers, so only paths that graze an edge may differ.
    allNear(t, mean(backed) / mean(alone), 1, 1e-3, type);
  }
});

test('a two-sided lamp gives no light through the dark face on its back', async (t) => {
  const lamp = { ...BLACK, emission: { radiance: 1, twoSided: true } };
  for (const type of ['path', 'bdpt', 'light']) {
    const lit = async (shapes) => mean(await renderHere(underCeiling(shapes, type), { spp: 32 }));
    t.is(await lit(sheet(BLACK, lamp)), 0, type);
    t.true((await lit(sheet(BLACK, lamp).slice(0, 1))) > 0.01, type);
  }
});

test('light tracing does not see through a sheet of two single-sided faces', async (t) => {
  const face = { material: { type: 'black', cullBackFaces: true } };
  const lights = [{ type: 'point', position: [0.1, -0.2, 0.2], intensity: 1 }];
  const floor = { type: 'quad', transform: { translate: [0, -0.3, 0] } };
  const seen = async (shapes) =>
    mean(await renderHere({ ...FROM_ABOVE, integrator: { type: 'light' }, lights, shapes }, { spp: 4 }));
  t.is(await seen([floor, ...sheet(face, face)]), 0);
  t.true((await seen([floor, sheet(face, face)[0]])) > 0);
});

test('only faces that differ, and that paths from the camera can meet, change a picture', async (t) => {
  const changes = async (shapes, more) => {
    const { world, job } = await firstJob({ ...FROM_ABOVE, shapes, lights: WHITE_SKY, ...more }, {});
    return showsBackToBackFaces(world, job);
  };
  const [red, blue] = [{ material: grey([1, 0, 0]) }, { material: grey([0, 0, 1]) }];
  t.true(await changes(sheet(red, blue)));
  t.false(await changes(sheet(red, blue, -0.001)));
  t.false(await changes(sheet(red, red)));
  t.true(await changes(sheet({ ...red, emission: {} }, red)));
  const floor = (y, size) => ({ type: 'quad', transform: [{ scale: size }, { translate: [0, y, 0] }] });
  const onTable = (look) => [{ type: 'cube', ...look }, floor(-0.5, 1.5), floor(-1, 9)];
  const camera = { position: [3, 2, 4], target: [0, 0, 0] };
  t.false(await changes(onTable(red), { camera }));
  t.true(await changes(onTable({ material: { type: 'dielectric' } }), { camera }));
  t.false(await changes(onTable({ type: 'sphere', radius: 0.5, material: { type: 'dielectric' } }), { camera }));
});
