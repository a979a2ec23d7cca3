import test from 'ava';
import { png } from '../loading/support.js';
import { agrees, litWindow, load, near, picture, quadrants, quarterHues } from '../support/foreign-scenes.js';

const FACING = [90, 0, 0];

/** From (0, 0, 4) towards the origin, where a pixel is half a unit wide. */
const view = (primitives, camera = {}) => ({
  primitives,
  camera: {
    type: 'pinhole',
    fov: 90,
    resolution: [16, 8],
    reconstruction_filter: 'box',
    transform: { position: [0, 0, 4], look_at: 0, up: [0, 1, 0] },
    ...camera,
  },
  renderer: { spp: 16 },
});
const shot = (primitives, camera, files) => picture({ 's.json': view(primitives, camera), ...files });
const quad = (transform, fields) => ({ type: 'quad', transform: { rotation: FACING, ...transform }, ...fields });
const lamp = (transform, fields) => quad(transform, { bsdf: { type: 'null' }, emission: 1, ...fields });
const wall = (bsdf) => quad({ scale: 100 }, { bsdf });
const sky = { type: 'infinite_sphere', emission: 1 };

test('+X is right, the field of view is horizontal, and power is spread over π times the area', async (t) => {
  const frame = await shot([lamp({ position: [2, 1, 0], scale: [2, 1, 1] }, { power: [3, 6, 9] })]);
  t.deepEqual(litWindow(frame), [10, 1, 4, 2]);
  near(
    t,
    frame.at(11, 1),
    [3, 6, 9].map((watts) => watts / (2 * Math.PI)),
  );
});

test('a quad shines from its front, which turns clockwise about Y and changes under a mirror', async (t) => {
  const middleOf = async (transform) => (await shot([lamp({ scale: 4, ...transform })])).at(8, 4)[0];
  t.is(await middleOf({ rotation: [0, -90, 90] }), 1);
  t.is(await middleOf({ rotation: [0, 90, 90] }), 0);
  t.is(await middleOf({ scale: [-4, 4, 4] }), 0);
  t.is(await middleOf({ scale: [4, 0, 4] }), 1);
});

test('the thin lens moves the picture half a pixel right and down', async (t) => {
  const frame = await shot([lamp({ position: [-0.25, 0.25, 0] })], { type: 'thinlens', aperture_size: 0 });
  t.deepEqual(litWindow(frame), [7, 3, 2, 2]);
  near(t, [...frame.at(7, 3), ...frame.at(8, 4)], 1);
});

test('v runs along a quad’s Z from an image’s bottom row, and bytes are raised to 2.2 and cut back', async (t) => {
  const frame = await shot([lamp({ scale: [8, 1, 4] }, { emission: 't.png' })], {}, { 't.png': quadrants() });
  t.deepEqual(quarterHues(frame), ['blue', 'grey', 'red', 'green']);
  near(t, frame.at(12, 2), 55 / 255, 1e-4);
});

test('a cube’s face along Z has (u, v) = (x, y)', async (t) => {
  const cube = { type: 'cube', transform: { scale: [8, 4, 0.01] }, bsdf: { type: 'null' }, emission: 't.png' };
  t.deepEqual(quarterHues(await shot([cube], {}, { 't.png': quadrants() })), ['red', 'green', 'blue', 'grey']);
});

test('a sky’s middle column is +X, with +Z to its right', async (t) => {
  const camera = { transform: { look_at: [1, 0, 0], up: [0, 1, 0] } };
  const frame = await shot([{ ...sky, emission: 't.png' }], camera, { 't.png': quadrants() });
  t.deepEqual(quarterHues(frame), ['red', 'green', 'blue', 'grey']);
});

test('a point’s emission is intensity, and a cap’s power is irradiance', async (t) => {
  const narrow = { fov: 0.1 };
  const grey = wall({ type: 'lambert', albedo: 0.5 });
  const point = { type: 'point', emission: 8, transform: { position: [0, 0, 2] } };
  near(t, (await shot([grey, point], narrow)).at(8, 4), 1 / Math.PI);
  const cap = { type: 'infinite_sphere_cap', power: 2, cap_angle: 2, transform: { rotation: [30, 0, 0] } };
  near(t, (await shot([grey, cap], narrow)).at(8, 4), 0.5 / Math.PI, 2e-3);
});

test('a mix’s ratio is the share of bsdf0, under the white sky of a scene without lights', async (t) => {
  const [bsdf0, bsdf1] = [
    [1, 0, 0],
    [0, 0, 1],
  ].map((albedo) => ({ type: 'mirror', albedo }));
  await agrees(t, (await shot([wall({ type: 'mixed', bsdf0, bsdf1, ratio: 0.25 })])).at(8, 4), [0.25, 0, 0.75], 0.07);
});

test('a cut-out reads the alpha of a PNG, and the grey of a JPEG', async (t) => {
  const cutOut = (alpha) => [wall({ type: 'transparency', base: { type: 'null' }, alpha }), sky];
  near(t, (await shot(cutOut('a.png'), {}, { 'a.png': png(1, 4, [255, 255, 255, 0]) })).at(8, 4), 1);
  const { scene } = await load({ 's.json': view(cutOut('a.jpg')), 'a.jpg': await quadrants('jpeg') });
  t.is(scene.shapes[0].material.opacity.channel, 'mean');
});

test('the integrator and the renderer keep their settings', async (t) => {
  const integrator = { type: 'kelemen_mlt', min_bounces: 1, max_bounces: 6, bidirectional: false };
  const renderer = { spp: 9, timeout: '1m30s', stratified_sampler: false, hdr_output_file: 'out/a.pfm' };
  t.like((await load({ 's.json': { primitives: [], integrator, renderer } })).scene, {
    integrator: { type: 'pssmlt', minDepth: 2, maxDepth: 6, countCrossings: true, bidirectional: false },
    stop: { spp: 9, seconds: 90 },
    sampler: { type: 'independent' },
    outputs: ['a.pfm'],
  });
});

test('what is not supported gets one warning, and faults are placed in the file', async (t) => {
  const { warnings } = await load({ 's.json': { primitives: [{ type: 'curves', file: 'a' }, { type: 'curves' }] } });
  t.deepEqual(warnings, ['s.json:4:4: primitives[0].type: "curves" is not supported; it is left out']);

  const text = '{"bsdfs": [{"name": "a", "type": "lambret"}],\n"primitives": [{"type": "quad", "bsdf": "b"}]}';
  const { problems } = await load({ 's.json': text });
  t.regex(problems[0], /^s\.json:1:26: bsdfs\[0\]\.type: .*did you mean "lambert"/);
  t.regex(problems[1], /^s\.json:2:33: primitives\[0\]\.bsdf: no earlier BSDF is named "b"/);
  const absent = await load({ 's.json': '{"primitives": [\n{"type": "mesh", "file": "no.wo3"}]}' });
  t.deepEqual(absent.problems, ['s.json:2:1: primitives[0]: cannot find the file "no.wo3"']);
});

test('a cap and a point shine with the mean of their texture', async (t) => {
  const seen = async (emission) => {
    const cap = { type: 'infinite_sphere_cap', cap_angle: 60, transform: { rotation: [-90, 0, 0] }, emission };
    return (await shot([cap], {}, { 't.png': await png(2, 3, [255, 0, 0, 255, 255, 0]) })).at(8, 4);
  };
  near(t, await seen('t.png'), [1, 0.5, 0]);
  near(t, await seen({ type: 'checker', on_color: 9, off_color: 0, res_u: 3, res_v: 1 }), 3);
  near(t, await seen({ type: 'blade', blades: 4, value: 6 }), 3);
  const bulb = (emission) => load({ 's.json': view([{ type: 'point', emission }]) });
  near(t, (await bulb({ type: 'disk', value: 4 })).scene.lights[0].intensity, Math.PI);
  t.regex((await bulb('gone.png')).problems.join(), /primitives\[0\]: cannot find the image/);
});

test('a skydome is blue, brightest towards its sun, black below, and redder under a cooler star', async (t) => {
  const dome = (fields) => shot([{ type: 'skydome', transform: { rotation: [0, 0, -60] }, ...fields }]);
  const [day, dim, cool] = [await dome({}), await dome({ intensity: 1 }), await dome({ temperature: 3000 })];
  const blueness = ([r, , b]) => b / r;
  t.true(blueness(day.at(0, 0)) > 1 && blueness(cool.at(0, 0)) < 1);
  t.true(day.at(15, 1)[1] > 1.5 * day.at(0, 1)[1]);
  near(t, day.at(8, 7), 0);
  near(t, [day.at(3, 1)[1] / dim.at(3, 1)[1]], 2);
});

test('sample turns a sky’s shadow rays off, and buffers go to the files that they name', async (t) => {
  const output_buffers = [
    { type: 'color', hdr_output_file: 'c.pfm', sample_variance: true },
    { type: 'normal', hdr_output_file: 'n.exr', ldr_output_file: 'n.png' },
    { type: 'depth' },
  ];
  const renderer = { output_file: 'a.png', output_buffers };
  const { scene, warnings } = await load({ 's.json': { primitives: [{ ...sky, sample: false }], renderer } });
  t.deepEqual(warnings, []);
  t.like(scene, {
    lights: [{ weight: 0 }],
    outputs: ['a.png', 'c.pfm'],
    film: { aovs: ['variance', 'normal', 'depth'] },
    post: [{ normal: 'n.exr' }, { normal: 'n.png' }],
  });
});

test('a setting that would change the picture, and does not, says so', async (t) => {
  const primitives = [wall({ type: 'lambert', bump: { type: 'checker' } })];
  const integrator = { type: 'photon_map', include_surfaces: false, low_order_scattering: true };
  const { warnings } = await load({ 's.json': { primitives, integrator } });
  t.is(warnings.length, 2);
  t.regex(warnings.join(), /bsdf.bump: only a bitmap.*"include_surfaces" cannot be turned off/);
});

test('transparency does not dim a primitive’s emission', async (t) => {
  const frame = await shot([lamp({ scale: 2 }, { bsdf: { type: 'transparency', alpha: 0.25 } })]);
  near(t, frame.at(8, 4), [1, 1, 1]);
});
