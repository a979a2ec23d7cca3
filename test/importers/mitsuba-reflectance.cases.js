import test from 'ava';
import { encodePfm } from '../../dist/formats/images/pfm.js';
import { png } from '../loading/support.js';
import { agrees, load, near } from '../support/foreign-scenes.js';
import { float, NEW, OLD, off, plugin, rgb, SKY, sceneOf, seen, string } from '../support/mitsuba-xml.js';

const FILES = {
  'bright.pfm': encodePfm({ width: 2, height: 1, color: Float32Array.of(1, 2, 0.5, 4, 0, 0) }),
  'dim.pfm': encodePfm({ width: 1, height: 1, color: Float32Array.of(0.2, 0.4, 0.6) }),
  'grey.png': png(1, 1, [188]),
  'white.png': png(1, 1, [255]),
};
const bitmap = (slot, name, body = '') =>
  plugin('texture', 'bitmap', string('filename', name) + string('filterType', 'nearest') + body, slot);
const sheet = (version, type, body) => sceneOf(version, plugin('shape', 'rectangle', plugin('bsdf', type, body)) + SKY);
const shown = (type, body, version = OLD) => seen(sheet(version, type, body), FILES);
const loaded = (type, body, version = OLD) => load({ 's.xml': sheet(version, type, body), ...FILES });
const materialOf = async (type, body) => (await loaded(type, body)).scene.materials[type];

test('an old reflectance above 1 is scaled to a maximum of 0.99, unless that is turned off', async (t) => {
  await agrees(t, await shown('diffuse', rgb('reflectance', '50, 250, 125')), [0.198, 0.99, 0.495], 0.005);
  await agrees(t, await shown('diffuse', rgb('reflectance', '1, 0.5, 0')), [1, 0.5, 0], 0.005);
  await agrees(t, await shown('diffuse', rgb('reflectance', 1.25) + off('ensureEnergyConservation')), 1.25, 0.005);
});

test('every parameter that is a share of the light is scaled on its own', async (t) => {
  const base = plugin('bsdf', 'diffuse');
  const slots = [
    ['roughdiffuse', 'reflectance', 'albedo'],
    ['difftrans', 'transmittance', 'transmittance'],
    ['mask', 'opacity', 'opacity', base],
    ...['coating', 'roughcoating'].map((type) => [type, 'specularReflectance', 'specular', base]),
    ...['conductor', 'roughconductor', 'plastic', 'dielectric'].map((type) => [
      type,
      'specularReflectance',
      'specular',
    ]),
    ...['plastic', 'roughplastic'].map((type) => [type, 'diffuseReflectance', 'albedo']),
    ...['dielectric', 'roughdielectric', 'thindielectric'].map((type) => [
      type,
      'specularTransmittance',
      'transmittance',
    ]),
  ];
  for (const [type, slot, field, inner = ''] of slots)
    near(t, (await materialOf(type, rgb(slot, 3) + inner))[field], 0.99);
  near(t, (await materialOf('conductor', rgb('eta', 3))).eta, 3);
});

test('a texture is scaled by its largest value', async (t) => {
  await agrees(
    t,
    await shown('diffuse', bitmap('reflectance', 'bright.pfm', float('uscale', 0.1))),
    [0.2475, 0.495, 0.12375],
    0.005,
  );
  await agrees(t, await shown('diffuse', bitmap('reflectance', 'dim.pfm')), [0.2, 0.4, 0.6], 0.005);
  // In sRGB, 188 is 0.503.
  const times = (factor) =>
    plugin('texture', 'scale', bitmap(undefined, 'grey.png') + float('scale', factor), 'reflectance');
  await agrees(t, await shown('diffuse', times(1.5)), 0.754, 0.005);
  await agrees(t, await shown('diffuse', times(4)), 0.99, 0.005);
  const squares = plugin('texture', 'checkerboard', rgb('color0', 2) + rgb('color1', 1), 'reflectance');
  const { albedo } = await materialOf('diffuse', squares);
  near(t, [albedo.off[0], albedo.on[0]], [0.99, 0.495]);
});

test('the lobes of phong and ward are scaled together, and a mixture’s weights only to conserve energy', async (t) => {
  for (const type of ['phong', 'ward']) {
    const lobes = (diffuse) => materialOf(type, diffuse + rgb('specularReflectance', 0.2));
    const { albedo, specular } = await lobes(bitmap('diffuseReflectance', 'white.png'));
    near(t, [albedo.scale[0], specular[0]], [0.825, 0.165]);
    near(t, (await lobes(bitmap('diffuseReflectance', 'grey.png'))).specular, 0.2);
    near(t, (await lobes(rgb('diffuseReflectance', 0.8))).albedo, 0.8);
  }
  const parts = string('weights', '1, 0.5') + plugin('bsdf', 'diffuse').repeat(2);
  await agrees(t, await shown('mixturebsdf', parts), 0.5, 0.005);
  await agrees(t, await shown('mixturebsdf', parts + off('ensureEnergyConservation')), 0.75, 0.005);
});

test('version 3 scales nothing, and refuses a colour far above 1', async (t) => {
  await agrees(t, await shown('diffuse', float('reflectance', 1.5), NEW), 1.5, 0.005);
  const { problems } = await loaded('diffuse', rgb('reflectance', '50, 250, 125'), NEW);
  t.regex(problems.join(), /^s\.xml:2:\d+: reflectance: expected a colour from 0 to 1, found 50, 250, 125$/);
});

test('scaling gives one warning, and an image that cannot be measured gives its own error', async (t) => {
  t.regex(
    (await loaded('diffuse', bitmap('reflectance', 'bright.pfm'))).warnings.join('\n'),
    /^s\.xml:2:.* scaled to 0\.99$/,
  );
  t.regex((await loaded('diffuse', bitmap('reflectance', 'gone.exr'))).problems.join('\n'), /^s\.xml:2:.*gone\.exr.*$/);
});

test('beyond an image whose wrap is white or one, the reflectance is 1', async (t) => {
  const outside = (body) => shown('diffuse', bitmap('reflectance', 'dim.pfm', float('uoffset', 1) + body));
  await agrees(t, await outside(string('wrapMode', 'white')), 1, 0.005);
  await agrees(t, await outside(string('wrapModeU', 'one')), 1, 0.005);
  await agrees(t, await outside(string('wrapModeV', 'white')), [0.2, 0.4, 0.6], 0.005);
});
