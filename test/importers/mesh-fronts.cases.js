import test from 'ava';
import { encodeMesh } from '../../dist/formats/meshes/encode-mesh.js';
import { convertScene } from '../../dist/stages/convert-scene.js';
import { serialized } from '../meshes/samples.js';
import { agrees, load, near } from '../support/foreign-scenes.js';
import { float, NEW, OLD, on, plugin, rgb, SKY, sceneOf, seen, string, toWorld } from '../support/mitsuba-xml.js';

const CORNERS = 'v -2 -1 0\nv 2 -1 0\nv 0 3 0\n';
/** Triangles about the origin, named by the side, +Z or −Z, to which their winding and their normals point. */
const FILES = {
  'up.obj': `${CORNERS}f 1 2 3`,
  'up-smoothed.obj': `${CORNERS}s 1\nf 1 2 3`,
  'down-normals-up.obj': `${CORNERS}vn 0 0 1\nf 3//1 2//1 1//1`,
  'up-normals-down.obj': `${CORNERS}vn 0 0 -1\nf 1//1 2//1 3//1`,
  'down-normals-up.ply': encodeMesh({
    positions: Float32Array.of(-2, -1, 0, 2, -1, 0, 0, 3, 0),
    normals: Float32Array.of(0, 0, 1, 0, 0, 1, 0, 0, 1),
    indices: Uint32Array.of(2, 1, 0),
  }),
  'up.serialized': serialized(4, [0]),
};
const MIRROR = toWorld('<translate x="-0.6" y="-0.3"/><scale x="-1"/>');
const LAMP = plugin('emitter', 'area', rgb('radiance', 3));

const mesh = (name, body = '') => plugin('shape', name.split('.')[1], string('filename', name) + body);
const shown = (version, body) => seen(sceneOf(version, body), FILES);

test('a mesh’s own normals tell which side reflects and which glows', async (t) => {
  const paint = plugin('bsdf', 'diffuse', rgb('reflectance', '0.25, 0.5, 0.75'));
  await agrees(t, await shown(OLD, mesh('down-normals-up.obj', paint) + SKY), [0.25, 0.5, 0.75], 0.005);
  await agrees(t, await shown(NEW, mesh('down-normals-up.ply', paint) + SKY), [0.25, 0.5, 0.75], 0.005);
  near(t, await shown(OLD, mesh('up-normals-down.obj', paint) + SKY), 0);
  near(t, await shown(NEW, mesh('down-normals-up.obj', LAMP)), 3);
  near(t, await shown(NEW, mesh('up-normals-down.obj', LAMP)), 0);
});

const FRONTS = [
  ['flipNormals turns the normals’ side over', OLD, 'up-normals-down.obj', on('flipNormals'), true],
  ['faceNormals discards the normals', OLD, 'up-normals-down.obj', on('faceNormals'), true],
  ['maxSmoothAngle discards them too', OLD, 'down-normals-up.obj', float('maxSmoothAngle', 30), false],
  ['a mirror keeps the normals’ side', OLD, 'down-normals-up.obj', MIRROR, true],
  ['a mirror reverses a mesh without normals', OLD, 'up.obj', MIRROR, false],
  ['smoothing groups are no normals', NEW, 'up-smoothed.obj', MIRROR, false],
  ['flipNormals undoes a mirror', NEW, 'up.obj', MIRROR + on('flip_normals'), true],
  ['a mirror keeps an old serialized mesh’s front', OLD, 'up.serialized', MIRROR, true],
  ['it does so with face normals too', OLD, 'up.serialized', MIRROR + on('faceNormals'), true],
  ['a mirror reverses a new serialized mesh', NEW, 'up.serialized', MIRROR + on('face_normals'), false],
];
for (const [title, version, name, body, facesCamera] of FRONTS) {
  test(title, async (t) => near(t, await shown(version, mesh(name, body + LAMP)), facesCamera ? 3 : 0));
}

test('an instance’s mirror keeps the front, whatever told it', async (t) => {
  for (const name of ['up.obj', 'down-normals-up.obj']) {
    const group = `<shape type="shapegroup" id="g">${mesh(name, plugin('bsdf', 'conductor', string('material', 'none')))}</shape>`;
    near(t, await shown(OLD, group + plugin('shape', 'instance', `<ref id="g"/>${MIRROR}`) + SKY), 1);
  }
});

/** From z = −0.5 to 0.5, with normals that point out. Only the top is wound that way. */
const SLAB = `v -9 -9 .5\nv 9 -9 .5\nv 0 9 .5\nv -9 -9 -.5\nv 9 -9 -.5\nv 0 9 -.5\nvn 0 0 1\nvn 0 0 -1
f 1//1 2//1 3//1\nf 4//2 5//2 6//2`;

test('each face is turned on its own, and the medium lies behind the normals', async (t) => {
  const ink = plugin('medium', 'homogeneous', rgb('sigmaA', '1, 2, 0') + rgb('sigmaS', 0), 'interior');
  const behind = plugin('shape', 'rectangle', toWorld('<translate z="-3"/>') + LAMP);
  const color = await seen(sceneOf(OLD, mesh('slab.obj', ink) + behind), { 'slab.obj': SLAB });
  await agrees(t, color, [3 / Math.E, 3 / Math.E ** 2, 3], 0.02);
});

test('in version 3 the winding tells the inside of a medium’s bare boundary', async (t) => {
  const ink = plugin('medium', 'homogeneous', float('sigma_t', 1) + float('albedo', 0), 'interior');
  const behind = plugin('shape', 'rectangle', toWorld('<translate z="-1"/>') + LAMP);
  await agrees(
    t,
    await shown(NEW, mesh('up-normals-down.obj', plugin('bsdf', 'null') + ink) + behind),
    3 / Math.E,
    0.02,
  );
});

const nori = (body, steps = '<lookat origin="0, 0, 4" target="0, 0, 0" up="0, 1, 0"/>') =>
  `<scene><integrator type="path"/><camera type="perspective">${float('fov', 0.01)}${toWorld(steps)}</camera>${body}</scene>`;
const noriMesh = (name, body) => plugin('mesh', 'obj', string('filename', name) + body);
const NORI_LAMP = plugin('emitter', 'area', '<color name="radiance" value="3, 3, 3"/>');

test('Nori’s lamps shine along their normals, or else by their winding once it is placed', async (t) => {
  near(t, await seen(nori(noriMesh('down-normals-up.obj', NORI_LAMP)), FILES), 3);
  near(t, await seen(nori(noriMesh('up-normals-down.obj', NORI_LAMP)), FILES), 0);
  near(t, await seen(nori(noriMesh('up.obj', MIRROR + NORI_LAMP)), FILES), 0);
});

test('Nori’s furnace, wound outwards with normals inwards, shows emission / (1 − albedo)', async (t) => {
  const room = `v 1 1 1\nv 1 -1 -1\nv -1 1 -1\nv -1 -1 1\nvn -1 -1 1\nvn -1 1 -1\nvn 1 -1 -1\nvn 1 1 1
f 1//1 2//1 3//1\nf 1//2 4//2 2//2\nf 1//3 3//3 4//3\nf 2//4 4//4 3//4`;
  const paint = plugin('bsdf', 'diffuse', '<color name="albedo" value="0, 0.25, 0.4"/>');
  await agrees(t, await seen(nori(noriMesh('room.obj', paint + NORI_LAMP), ''), { 'room.obj': room }), [3, 4, 5], 0.04);
});

test('glass is entered against its normals, and so does not reflect totally', async (t) => {
  const glass = plugin('bsdf', 'dielectric', float('intIOR', 1.5) + float('extIOR', 1));
  const ceiling = noriMesh(
    'up-normals-down.obj',
    toWorld('<scale value="50, 50, 1"/><translate value="0, 0, 5"/>') + NORI_LAMP,
  );
  const at60 = `<lookat origin="${3 ** 0.5}, 0, 1" target="0, 0, 0" up="0, 0, 1"/>`;
  // Fresnel's equations give 8.92% at 60°.
  await agrees(t, await seen(nori(noriMesh('down-normals-up.obj', glass) + ceiling, at60), FILES), 3 * 0.0892, 0.01);
});

test('a mesh stays as it is where turning it would not show, so that its checkpoints resume', async (t) => {
  const indicesOf = async (obj, body) => {
    const { meshes, scene } = await load({ 's.xml': sceneOf(OLD, mesh('m.obj', body)), 'm.obj': obj });
    return [...meshes.get('mesh-0').indices, scene.shapes[0].flipNormals];
  };
  const triangle = (corners, normal) => `${corners}vn ${normal}\nf 1//1 2//1 3//1`;
  const twoSided = plugin('bsdf', 'twosided', plugin('bsdf', 'diffuse'));
  t.deepEqual(await indicesOf(triangle(CORNERS, '0 0 -1'), LAMP), [0, 2, 1, false]);
  t.deepEqual(await indicesOf(triangle(CORNERS, '0 0 -1'), twoSided), [0, 1, 2, false]);
  t.deepEqual(await indicesOf(FILES['up.obj'], MIRROR + twoSided), [0, 1, 2, false]);
  const faceted = sceneOf(OLD, mesh('up.serialized', MIRROR + on('faceNormals') + twoSided));
  t.true((await load({ 's.xml': faceted, ...FILES })).scene.shapes[0].flipNormals);
  t.deepEqual(await indicesOf(triangle(CORNERS, '1 0 -0.01'), LAMP), [0, 1, 2, false]);
  t.deepEqual(await indicesOf(triangle('v 0 0 0\nv 1 0 0\nv 2 1e-6 0\n', '0 0 -1'), LAMP), [0, 1, 2, false]);
});

test('a converted scene keeps the fronts', async (t) => {
  for (const shape of [mesh('down-normals-up.obj', LAMP), mesh('up.obj', MIRROR + LAMP)]) {
    const original = await load({ 's.xml': sceneOf(OLD, shape), ...FILES });
    const converted = await load(Object.fromEntries([...convertScene(original, 'c.json')].reverse()));
    t.deepEqual([converted.scene.shapes, converted.meshes], [original.scene.shapes, original.meshes]);
  }
});
