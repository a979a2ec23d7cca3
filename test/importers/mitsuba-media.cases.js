import test from 'ava';
import { writeVol } from '../../dist/formats/grids/vol.js';
import { agrees, load, near } from '../support/foreign-scenes.js';
import { float, NEW, OLD, plugin, rgb, sceneOf, seen, string, toWorld } from '../support/mitsuba-xml.js';

const named = (name) => string('material', name);
const filled = (body, more = '') => plugin('shape', 'cube', plugin('medium', 'homogeneous', body, 'interior') + more);
const loaded = (body, version = OLD) => load({ 's.xml': sceneOf(version, body) });
const mediumOf = async (body, version) => (await loaded(filled(body), version)).scene.media.homogeneous;

/** So small and far that next to none of its light is scattered into the view. */
const LAMP = plugin(
  'shape',
  'rectangle',
  toWorld('<scale value="0.05"/><translate z="-20"/>') + plugin('emitter', 'area'),
);
const beer = (extinction, length) => extinction.map((each) => Math.exp(-each * length));

test('a slab of a named medium follows Beer’s law, with 100 mm to the unit', async (t) => {
  const through = (body, thickness) =>
    seen(sceneOf(OLD, filled(body, toWorld(`<scale z="${thickness / 2}"/>`)) + LAMP));
  // σa + σs′ per millimetre, from Jensen et al. (2001) and Narasimhan et al. (2006).
  await agrees(t, await through(named('Potato'), 0.02), beer([0.6824, 0.709, 0.67], 2), 0.01);
  await agrees(t, await through(named('Grape Juice'), 0.04), beer([0.1041, 0.2396, 0.2933], 4), 0.01);
  await agrees(t, await through('', 0.005), beer([0.772, 1.05, 1.49], 0.5), 0.01);
  const own = rgb('sigmaS', '1, 2, 4') + rgb('sigmaA', 0.5) + float('g', 0.75);
  await agrees(t, await through(own, 1), beer([0.75, 1, 1.5], 1), 0.01);
});

test('g reduces the scattering, and leaves the phase function alone', async (t) => {
  const coefficients = rgb('sigmaS', 4) + rgb('sigmaA', 1);
  t.like(await mediumOf(coefficients + rgb('g', '0.5, 0, -0.5')), {
    scattering: [2, 4, 6],
    absorption: [1, 1, 1],
    g: 0,
  });
  const forwards = plugin('phase', 'hg', float('g', 0.3));
  t.like(await mediumOf(coefficients + float('g', 0.5) + forwards), { scattering: [2, 2, 2], g: 0.3 });
  near(t, (await mediumOf(named('regular milk') + float('scale', 0.01))).scattering, [4.5513, 5.8294, 7.136]);
  near(t, (await mediumOf(named('regular milk') + float('scale', 0.01) + float('g', 0))).scattering[0], 18.205);
});

test('what an old medium leaves out is skin’s, and a new one has its own defaults', async (t) => {
  near(t, (await mediumOf(rgb('sigmaS', 1))).absorption, [3.2, 17, 48]);
  near(t, (await mediumOf(rgb('sigmaA', 1))).scattering, [74, 88, 101]);
  near(t, (await mediumOf(rgb('sigmaT', 1))).scattering, [74 / 77.2, 88 / 105, 101 / 149]);
  near(t, (await mediumOf(rgb('albedo', 0))).absorption, [77.2, 105, 149]);
  t.like(await mediumOf('', NEW), { scattering: [0.75, 0.75, 0.75], absorption: [0.25, 0.25, 0.25] });
});

test('a dipole takes its preset’s coefficients and index, unless it states an index', async (t) => {
  const dipole = async (body) =>
    (await loaded(plugin('shape', 'sphere', plugin('subsurface', 'dipole', body)))).scene.shapes[0].material;
  const marble = await dipole(named('Marble'));
  const spelled = await dipole(
    rgb('sigmaS', '219, 262, 300') + rgb('sigmaA', '.21, .41, .71') + float('intIOR', 1.5) + float('extIOR', 1),
  );
  near(t, [marble.ior, marble.subsurface.distance], [spelled.ior, spelled.subsurface.distance], 1e-9);
  t.deepEqual(await dipole(''), await dipole(named('skin1')));
  near(t, (await dipole(named('Lowfat Milk'))).ior, 1.33);
  near(t, (await dipole(named('Merlot') + string('extIOR', 'vacuum'))).ior, 1.5046);
});

test('all 47 presets are known, and a wrong name, g or wrap is an error with its place', async (t) => {
  const faultOf = async (body) => (await loaded(body)).problems.join();
  const names = (await faultOf(filled(named('?')))).split('expected one of ')[1].split(', ');
  t.is(names.length, 47);
  const all = [...names, 'Budweiser Beder'].map((name) => named(name.replace('&', '&amp;')));
  t.is(await faultOf(all.map((name) => filled(name, plugin('subsurface', 'dipole', name))).join('')), '');
  t.regex(await faultOf(filled(named('Merlo'))), /^s\.xml:2:\d+: material: .*"Merlo"; did you mean "merlot"/);
  t.regex(await faultOf(filled(float('g', 1))), /^s\.xml:2:\d+: g: expected a number above -1 and below 1, found 1/);
  t.regex(
    await faultOf(smoke(grid('density', string('wrap_mode', 'tile')))),
    /^s\.xml:2:\d+: wrap_mode: expected one of/,
  );
});

/** Two voxels along X, from x = 0 to 1. It spans the cube's Y and Z. */
const grid = (slot, body) =>
  plugin(
    'volume',
    'gridvolume',
    string('filename', 'g.vol') + toWorld('<scale y="2" z="2"/><translate y="-1" z="-1"/>') + body,
    slot,
  );
const smoke = (body) =>
  plugin('shape', 'cube', plugin('bsdf', 'null') + plugin('medium', 'heterogeneous', body, 'interior'));
const VOXELS = { 'g.vol': writeVol({ size: [2, 1, 1], channels: 1, data: Float32Array.of(0, 1) }) };
const along = (x, body) => seen(sceneOf(NEW, body, { origin: `${x}, 0, 4`, target: `${x}, 0, 0` }), VOXELS, 2048);

test('a density’s wrap_mode bears on its faces, and the medium still ends there', async (t) => {
  const through = (x, wrap) =>
    along(x, smoke(grid('sigma_t', string('wrap_mode', wrap)) + float('albedo', 0)) + plugin('emitter', 'constant'));
  near(t, await through(0.05, 'clamp'), 1);
  near(t, await through(0.05, 'mirror'), 1);
  // There the voxel at the far face has a weight of 0.4, and the cube is 2 deep.
  await agrees(t, await through(0.05, 'repeat'), Math.exp(-0.8), 0.02);
  near(t, await through(-0.25, 'repeat'), 1);
});

test('an albedo’s wrap_mode continues it beyond its box', async (t) => {
  const albedoOf = async (body) =>
    (await load({ 's.xml': sceneOf(NEW, smoke(grid('albedo', body))), ...VOXELS })).scene.media.heterogeneous.albedo;
  t.like(await albedoOf(''), { wrap: 'clamp', clipped: false });
  t.like(await albedoOf(string('wrap_mode', 'mirror')), { wrap: 'mirror', clipped: false });
  t.like(await albedoOf(string('wrap_mode', 'repeat')), { wrap: 'repeat', clipped: false });
});
