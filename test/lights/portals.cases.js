import test from 'ava';
import { decodeScene, InputError } from 'lumenflow';
import { multiply, rotation, transformPoint, transformVector } from '../../dist/domain/matrix.js';
import { jobOf } from '../../dist/pipeline/job.js';
import { buildBvh } from '../../dist/stages/build-bvh/build-bvh.js';
import { packView } from '../../dist/stages/build-bvh/pack-view.js';
import { chiSquareOnSphere, seededRandom } from '../support/chi-square.js';
import { near } from '../support/near.js';
import { probeHeap, records } from '../support/probes.js';
import { cornersOf, DOOR, room, SKYLIGHT, WINDOW } from '../support/rooms.js';
import { draw } from './support.js';

const PATH = { integrator: { type: 'path' } };
const GROUND = { type: 'quad', material: { type: 'lambert' }, transform: { scale: 80, translate: [0, -0.3, 0] } };

/** The scene's view in a kernel with probes, and its portals in the scene's space. */
async function survey(scene) {
  const heap = probeHeap();
  const world = buildBvh(await decodeScene({ ...scene, ...PATH }), undefined, heap);
  const view = packView(world, jobOf(world, world.loaded.scene));
  const { toKernel, unit } = world.packing;
  const fields = heap.read(records.View, view);
  const list = fields.room ? heap.read(records.PortalList, heap.read(records.Room, fields.room).portals) : { count: 0 };
  const portals = Array.from({ length: list.count }, (_, index) => {
    const { center, normal, area } = heap.read(records.Portal, list.all + index * records.Portal.size);
    const place = [0, 1, 2].map((axis) => (center[axis] - toKernel[4 * axis + 3]) / unit);
    return { center: place, normal: normal.slice(0, 3), area: area / unit ** 2 };
  });
  return { heap, view, toKernel, portals };
}

/** Asserts that there is one portal for each opening, in the wall's outer face. */
function fit(t, portals, openings, thickness, turn = rotation([0, 1, 0], 0)) {
  t.is(portals.length, openings.length);
  for (const { axis, side, spans } of openings) {
    const outward = [0, 0].toSpliced(axis, 0, side);
    const [first, , opposite] = cornersOf({ axis, side, spans });
    const center = transformPoint(
      turn,
      first.map((value, k) => (value + opposite[k]) / 2 + thickness * outward[k]),
    );
    const distance = (portal) => Math.hypot(...portal.center.map((value, k) => value - center[k]));
    const [portal] = portals.toSorted((a, b) => distance(a) - distance(b));
    const area = (spans[0][1] - spans[0][0]) * (spans[1][1] - spans[1][0]);
    near(t, portal.center, center, 0.08, 'the centre');
    near(t, portal.normal, transformVector(turn, outward), 1e-3, 'the normal');
    near(t, portal.area / area, 1.07, 0.12, 'the area over that of the opening');
  }
}

for (const [name, options] of Object.entries({
  'a window in a thin wall': {},
  'a window with thin glass': { thickness: 0.3, pane: { type: 'thin-glass' } },
  'a window with a half-clear blind': { pane: { type: 'lambert', opacity: 0.5 } },
  'a window above the ground': { thickness: 0.2, shapes: [GROUND] },
  'a window, a door and a skylight': { thickness: 0.2, openings: [WINDOW, DOOR, SKYLIGHT] },
})) {
  test(`the survey finds ${name}`, async (t) => {
    fit(t, (await survey(room(options))).portals, options.openings ?? [WINDOW], options.thickness ?? 0);
  });
}

test('the survey finds a window in one mesh that is turned every way', async (t) => {
  const turn = multiply(rotation([0, 1, 0], 37), rotation([1, 0, 0], 58));
  const { shapes, camera, ...rest } = room();
  const positions = shapes
    .filter(({ corners }) => corners)
    .flatMap(({ corners }) => [0, 1, 2, 0, 2, 3].flatMap((index) => transformPoint(turn, corners[index])));
  const [position, target] = [camera.position, camera.target].map((point) => transformPoint(turn, point));
  const scene = { ...rest, camera: { ...camera, position, target }, shapes: [{ type: 'mesh', positions }] };
  fit(t, (await survey(scene)).portals, [WINDOW], 0, turn);
});

test('the panes of one window make one portal', async (t) => {
  const panes = [-0.8, -0.18].flatMap((z) =>
    [0.9, 1.52].map((y) => ({ ...WINDOW, spans: [y, z].map((low) => [low, low + 0.58]) })),
  );
  fit(t, (await survey(room({ openings: panes }))).portals, [WINDOW], 0);
});

test('there are no portals outdoors, in a closed room, or where a light forbids them', async (t) => {
  const outside = { type: 'perspective', position: [-12, 6, 9], target: [0, 1, 0] };
  t.deepEqual((await survey(room({ camera: outside, shapes: [GROUND] }))).portals, []);
  t.deepEqual((await survey(room({ openings: [] }))).portals, []);
  t.deepEqual((await survey(room({ lights: [{ type: 'environment', findPortals: false }] }))).portals, []);
});

test('a marked portal faces out of the room, whichever way its corners run', async (t) => {
  for (const corners of [cornersOf(WINDOW), cornersOf(WINDOW).toReversed()]) {
    const lights = [{ type: 'environment', portals: [{ corners }], findPortals: false }];
    fit(t, (await survey(room({ openings: [WINDOW, DOOR], lights }))).portals, [WINDOW], 0);
  }
});

test('the survey adds the openings that are not marked', async (t) => {
  const lights = [{ type: 'environment', portals: [{ corners: cornersOf(WINDOW) }] }];
  fit(t, (await survey(room({ openings: [WINDOW, DOOR], lights }))).portals, [WINDOW, DOOR], 0);
});

test('a portal needs four corners around an area', async (t) => {
  const [a, b, c, d] = cornersOf(WINDOW);
  const load = (corners) => decodeScene(room({ lights: [{ type: 'environment', portals: [{ corners }] }] }));
  const message = /lights\[0\]\.portals\[0\]\.corners: (expected 4 entries, found 3|they enclose no area)/;
  await t.throwsAsync(load([a, b, c]), { instanceOf: InputError, message });
  await t.throwsAsync(load([a, c, b, d]), { instanceOf: InputError, message });
});

for (const [place, point, normal] of [
  ['on the floor near a window', [-1.6, 0.01, 0], [0, 1, 0]],
  ['in the air far from it', [1.5, 1.2, 0.5], [0, 0, 0]],
]) {
  test(`samples of a room’s lights follow their pdf ${place}`, async (t) => {
    const lights = [
      { type: 'gradient', top: 3, bottom: 1 },
      { type: 'directional', direction: [1, -1.5, 0], angle: 12, irradiance: 2 },
    ];
    const lamp = { type: 'sphere', center: [0.5, 2, -1], radius: 0.4, emission: { radiance: 1 } };
    const { heap, view, toKernel } = await survey(room({ openings: [WINDOW, DOOR], lights, shapes: [lamp] }));
    const receiver = heap.create(records.LightReceiver, { point: transformPoint(toKernel, point), normal });
    const sample = heap.create(records.LightSample, {});
    const next = (random) =>
      heap.kernel.sampleLightFor(receiver, ...draw(random, 3), sample) && heap.read(records.LightSample, sample);
    heap.kernel.surveyView(view);
    const { passed, message } = chiSquareOnSphere({
      sample: (random) => (next(random) || undefined)?.direction,
      pdf: (direction) => heap.kernel.lookForLights(receiver, ...direction),
      samples: 20_000,
      cells: [36, 36],
    });
    t.true(passed, message);
    const random = seededRandom(2);
    const ratios = Array.from({ length: 200 }).flatMap(() => {
      const found = next(random);
      return found ? heap.kernel.pdfOfLightSample(receiver, sample) / found.pdf : [];
    });
    near(t, [Math.min(...ratios), Math.max(...ratios)], [1, 1], 1e-3, 'the pdf for MIS over that of the sample');
  });
}
