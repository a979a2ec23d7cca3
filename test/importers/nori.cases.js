import test from 'ava';
import { encodePfm } from '../../dist/formats/images/pfm.js';
import { litWindow, load, near, picture, quadrants, quarterHues } from '../support/foreign-scenes.js';

const values = (tag, fields) =>
  Object.entries(fields)
    .map(([name, value]) => `<${tag} name="${name}" value="${value}"/>`)
    .join('');
const file = (name) => values('string', { filename: name });
const camera = (type, body) =>
  `<camera type="${type}">${body}${values('integer', { width: 16, height: 8 })}<rfilter type="box"/></camera>`;

/** By default from (0, 0, 4) towards the origin, where a pixel is half a unit wide. */
const virtual = (fov = (360 / Math.PI) * Math.atan(0.5), eye = '0, 0, 4') =>
  camera('virtual', values('vector', { eye, lookat: '0, 0, 0', up: '0, 1, 0' }) + values('float', { fov }));
const sampler = `<sampler type="independent">${values('integer', { sampleCount: 16 })}</sampler>`;
const shot = async (body, files) =>
  picture({
    's.xml': `<scene><integrator type="path"/>${sampler}${body}</scene>`,
    't.png': quadrants(),
    ...files,
  });

const rectangle = (pos, v0, v1, body = '') =>
  `<mesh type="rectangle">${values('vector', { pos, v0, v1 })}${body}</mesh>`;
const wall = (body) => rectangle('-4 -2 0', '8 0 0', '0 4 0', body);
const texture = (name, path) => `<texture type="bitmap" name="${name}">${file(path)}</texture>`;
const point = (position, intensity) =>
  `<emitter type="point">${values('point', { position })}${values('color', { intensity })}</emitter>`;
const oneTexel = (...rgb) => encodePfm({ width: 1, height: 1, color: Float32Array.from(rgb) });

test('all three cameras put +X at the right, each by its own angle or intrinsics', async (t) => {
  const lamp = rectangle(
    '1 0.5 0',
    '2 0 0',
    '0 1 0',
    `<emitter type="area">${values('color', { radiance: '3,2,1' })}</emitter>`,
  );
  const toWorld = '<transform name="toWorld"><lookat origin="0,0,4" target="0,0,0" up="0,1,0"/></transform>';
  const extrinsic =
    '<transform name="extrinsic"><rotate axis="1,0,0" angle="180"/><translate value="0,0,4"/></transform>';
  const cameras = [
    virtual(),
    camera('perspective', toWorld + values('float', { fov: 90 })),
    camera('opencv', extrinsic + values('float', { fx: 8, fy: 8, cx: 8, cy: 4 })),
  ];
  for (const each of cameras) {
    const frame = await shot(each + lamp);
    t.deepEqual(litWindow(frame), [10, 1, 4, 2]);
    near(t, [...frame.at(10, 1), ...frame.at(13, 2)], [3, 2, 1, 3, 2, 1]);
  }
});

test('a rectangle has (1, 0) at its corner and v along v0, and bytes are not gamma decoded', async (t) => {
  const painted = wall(`<bsdf type="diffuse">${texture('albedo', 't.png')}</bsdf>`);
  const frame = await shot(virtual() + painted + point('0 0 1000', 1e6 * Math.PI));
  t.deepEqual(quarterHues(frame), ['blue', 'red', 'grey', 'green']);
  near(t, frame.at(4, 6), 128 / 255);
});

test('an environment map has +X in its middle, is upside down unless it is .hdr, and can be hidden', async (t) => {
  const sky = (more) => `${virtual(60, '-1 0 0')}<emitter type="envmap">${file('t.png')}${more}</emitter>`;
  t.deepEqual(quarterHues(await shot(sky(''))), ['blue', 'grey', 'red', 'green']);
  const hidden = await shot(sky(values('boolean', { visual: false })) + values('color', { bg_color: '1 2 3' }));
  near(t, hidden.at(3, 3), [1, 2, 3]);
});

test('the glossy materials, lit and seen head-on, have their closed forms', async (t) => {
  const headOn = async (bsdf) => (await shot(virtual(0.01) + wall(bsdf) + point('0 0 2', 4))).at(8, 4);
  const peak = (alphaU, alphaV) => 0.04 / (4 * Math.PI * alphaU * alphaV);
  const facets = values('color', { kd: '0.2 0.2 0.4' }) + values('float', { alpha: 0.2, intIOR: 1.5, extIOR: 1 });
  const expected = [0.2, 0.2, 0.4].map((kd) => kd / Math.PI + 0.6 * peak(0.2, 0.2));
  near(t, await headOn(`<bsdf type="microfacet">${facets}</bsdf>`), expected);
  const brushed = values('color', { pd: '0.7 0.7 0.7', ps: '3 3 3', axay: '0.1 0.4 1' });
  near(t, await headOn(`<bsdf type="aniso_ggx">${brushed}</bsdf>`), 0.7 / Math.PI + 3 * peak(0.1, 0.4));
});

test('a tangent map turns the highlight, in world space and in tangent space', async (t) => {
  async function stretch(tangentSpace, tangent) {
    const fields =
      values('color', { pd: '0 0 0', axay: '0.5 0.05 1' }) + values('boolean', { is_tangent_space: tangentSpace });
    const bsdf = `<bsdf type="aniso_ggx">${fields}${texture('tangent', 'n.pfm')}</bsdf>`;
    const frame = await shot(virtual() + wall(bsdf) + point('0 0 4', 16), { 'n.pfm': oneTexel(...tangent) });
    return frame.at(10, 4)[0] > frame.at(8, 6)[0] ? 'wide' : 'tall';
  }
  const [first, second] = [
    [1, 0.5, 0.5],
    [0.5, 1, 0.5],
  ];
  t.deepEqual([await stretch(false, first), await stretch(false, second)], ['wide', 'tall']);
  // The wall's u runs down.
  t.deepEqual([await stretch(true, first), await stretch(true, second)], ['tall', 'wide']);
});

test('toWorld moves a rectangle', async (t) => {
  const glow = `<emitter type="area">${values('color', { radiance: 1 })}</emitter>`;
  const moved = '<transform name="toWorld"><scale value="2,1,1"/><translate value="1,0.5,0"/></transform>';
  t.deepEqual(litWindow(await shot(virtual() + rectangle('0 0 0', '1 0 0', '0 1 0', glow + moved))), [10, 1, 4, 2]);
});

test('simple lights white surfaces by its own lamp, and av and photonmapper keep their settings', async (t) => {
  const files = (type, fields) => ({
    's.xml': `<scene><integrator type="${type}">${fields}</integrator>${virtual(0.01)}${wall()}</scene>`,
  });
  const lamp = values('point', { position: '0 0 2' }) + values('color', { energy: '100 200 0' });
  const expected = [100, 200, 0].map((watts) => watts / (4 * Math.PI ** 2 * 2 ** 2));
  near(t, (await picture(files('simple', lamp))).at(8, 4), expected);
  t.like((await load(files('av', values('float', { length: 3 })))).scene.integrator, { type: 'ao', distance: 3 });
  const { scene } = await load(files('photonmapper', values('float', { photonCount: 500, photonRadius: 0.25 })));
  t.like(scene.integrator, { type: 'photon', photons: 500, radius: 0.25 });
});

test('the slips in the manual’s examples are accepted', async (t) => {
  const text = `<scene>
    <bsdf type="diffuse" id="wood"><texture type="bitmap">${file('t.png')}</texture></bsdf>
    <shape type="obj">${file('m.obj')}<transform name="toWorld"><scale value="5"/></transform><ref id="wood"></shape>
    ${point('1 2 3', '3,3,2.5').replace('"point"', '"area"')}</scene>`;
  const { scene, warnings } = await load({
    's.xml': text,
    't.png': quadrants(),
    'm.obj': 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3',
  });
  t.deepEqual(warnings, []);
  t.like(scene.lights[0], { type: 'point', position: [1, 2, 3] });
  t.is(scene.shapes[0].material.albedo.file, 'image-0');
  t.is(scene.shapes[0].transform.matrix[5], 5);
});
