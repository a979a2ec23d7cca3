// Nested instances render within bounded memory, or are refused before they are unfolded.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { buildBvh, decodeScene, InputError } from 'lumenflow';
import { faultsOf } from '../loading/support.js';
import { lumenflow, scratchFolder } from '../support/command.js';
import { agrees, overSeeds } from '../support/over-seeds.js';
import { BLACK_CUBE, doubled, LAMP } from './lattices.js';

for (const command of ['check', 'render']) {
  test.serial(`${command} refuses four million, with the file, the place, the figure and the limit`, async (t) => {
    const folder = scratchFolder(t);
    writeFileSync(join(folder, 'scene.json'), JSON.stringify(doubled(22, BLACK_CUBE)));
    const { code, stderr } = await lumenflow([command, 'scene.json'], folder);
    t.is(code, 2);
    // The limit is 2²⁰, with 256 for each of the 45 instances and 1 for each of the two that hold the cube.
    t.regex(stderr, /scene\.json:1:\d+: shapes\[0\]: .* 4194304 copies.* limit for this scene is 1060098\./);
  });
}

const strip = { type: 'mesh', positions: Array.from({ length: 9 * 64 }, (_, index) => (index * index) % 7) };
const EMITTERS = {
  'a sphere with an emission': [16, { type: 'sphere', emission: {} }],
  'a cube of a material that emits': [14, { type: 'cube', material: LAMP }],
  'a coat over such a material': [16, { type: 'disk', material: { type: 'coat', base: LAMP } }],
  'a mix with one': [16, { type: 'quad', material: { type: 'mix', first: { type: 'mirror' }, second: LAMP } }],
  'a mesh of 64 triangles': [11, { ...strip, material: LAMP }],
};

for (const [name, [levels, leaf]] of Object.entries(EMITTERS)) {
  test(`each copy of ${name} counts for its lights`, async (t) => {
    t.regex((await faultsOf({ 'a.json': doubled(levels, leaf) })).join(), /^a\.json:.*unfold into \d+ copies/);
    t.deepEqual(await faultsOf({ 'a.json': doubled(levels - 2, leaf) }), []);
    t.deepEqual(
      await faultsOf({ 'a.json': doubled(levels, { ...leaf, material: undefined, emission: undefined }) }),
      [],
    );
  });
}

test('instances that are written out are not held to the limit of nested ones', async (t) => {
  const copy = (_, index) => ({ type: 'instance', of: 'lamp', transform: { translate: [8 * index, 0, 0] } });
  const scene = { prototypes: { lamp: [{ ...strip, material: LAMP }] }, shapes: Array.from({ length: 4096 }, copy) };
  t.deepEqual(await faultsOf({ 'a.json': scene }), []);
  const larger = { ...strip, indices: Array.from({ length: 3 * 1025 }, (_, index) => index % 192), material: LAMP };
  const faults = await faultsOf({ 'a.json': { ...scene, prototypes: { lamp: [larger] } } });
  t.regex(faults.join(), /4198400 lights; the limit is 4194304/);
});

test('nested copies that all lie in one place are refused', async (t) => {
  t.regex((await faultsOf({ 'a.json': doubled(16, BLACK_CUBE, 0) })).join(), /about 65536 copies in one place/);
  t.deepEqual(await faultsOf({ 'a.json': doubled(12, BLACK_CUBE, 0) }), []);
});

test('Mitsuba’s nested groups have the same limit', async (t) => {
  const instance = (level) => `<shape type="instance"><ref id="g${level}"/></shape>`;
  const group = (level, inner) => `<shape type="shapegroup" id="g${level}">${inner}</shape>`;
  const groups = Array.from({ length: 21 }, (_, level) => group(level + 1, instance(level).repeat(2)));
  const xml = `<scene version="3.0.0">${group(0, '<shape type="cube"/>')}${groups.join('')}\n${instance(21)}</scene>`;
  t.regex((await faultsOf({ 'a.xml': xml })).join(), /^a\.xml:2:.*2097152 copies/);
});

test('so have instances that Mitsuba’s includes repeat', async (t) => {
  const scene = (inner) => `<scene version="3.0.0">${inner}</scene>`;
  const files = {
    'a.xml': scene(
      `<shape type="shapegroup" id="g"><shape type="cube"/></shape>${'<include filename="b.xml"/>'.repeat(50)}`,
    ),
    'b.xml': scene('<include filename="c.xml"/>'.repeat(50)),
    'c.xml': scene('<shape type="instance"><ref id="g"/></shape>'.repeat(50)),
  };
  t.regex((await faultsOf(files)).join(), /^b\.xml:1:\d+: repeated includes add more than 131072 elements/);
});

test.serial('copies that are too flat to share a tree count for their shapes', async (t) => {
  const scene = doubled(16, BLACK_CUBE);
  const transform = [{ rotate: [30, 40, 50] }, { scale: [1, 1e-13, 1] }];
  const loaded = await decodeScene({ ...scene, shapes: [{ ...scene.shapes[0], transform }] });
  t.throws(() => buildBvh(loaded), { instanceOf: InputError, message: /^shapes\[0\]: the instances unfold into/ });
});

test.serial('light that is sampled towards a selection of many glass copies keeps its power', async (t) => {
  // The beads lie under the floor, where they draw walks from the lamp but change no light.
  const beads = doubled(16, { type: 'sphere', radius: 1e-3, material: { type: 'dielectric' } }, 2e-3);
  const scene = {
    prototypes: beads.prototypes,
    camera: { type: 'orthographic', position: [0, 0, 1], width: 0.5 },
    film: { width: 4, height: 4, filter: { type: 'box' } },
    shapes: [
      { ...beads.shapes[0], transform: { translate: [-0.25, -0.25, -0.1] } },
      { type: 'disk', material: { type: 'lambert', albedo: 0.5 }, transform: { rotate: [90, 0, 0] } },
    ],
    lights: [{ type: 'directional', direction: [0, 0, -1], irradiance: Math.PI }],
  };
  agrees(t, await overSeeds(scene, { integrator: 'light', spp: 4096 }), 0.5, 0.04);
});
