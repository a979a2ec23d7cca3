// What a model file is given: a camera, the studio, a ground and a tone curve.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { check, decodeScene, writeScene } from 'lumenflow';
import { LoadCache } from '../../dist/domain/load-cache.js';
import { invert, normalize, subtract, transformPoint } from '../../dist/domain/matrix.js';
import { cameraToWorld } from '../../dist/domain/scene/camera.js';
import { FilePlan } from '../../dist/pipeline/files/file-plan.js';
import { planTimeline } from '../../dist/video/timeline.js';
import { build } from '../importers/gltf-samples.js';
import { bitsOf, mean } from '../support/frames.js';
import { allNear, near } from '../support/near.js';
import { renderHere } from '../support/render-here.js';
import { faultsOf, load, scratchFolder } from './support.js';

const BOX_FACES = [
  0, 1, 3, 0, 3, 2, 4, 6, 7, 4, 7, 5, 0, 4, 5, 0, 5, 1, 2, 3, 7, 2, 7, 6, 0, 2, 6, 0, 6, 4, 1, 5, 7, 1, 7, 3,
];
const cornersOf = ([x, y, z], low = 0) =>
  [low, x].flatMap((a) => [low, y].flatMap((b) => [low, z].map((c) => [a, b, c])));
const triples = (list) => Array.from({ length: list.length / 3 }, (_, at) => list.slice(3 * at, 3 * at + 3));

const obj = (points, faces = BOX_FACES) =>
  [
    ...points.map((point) => `v ${point.join(' ')}`),
    ...triples(faces).map((face) => `f ${face.map((at) => at + 1).join(' ')}`),
  ].join('\n');

function stl(points) {
  const facet = (face) =>
    `facet normal 0 0 0\nouter loop\n${face.map((at) => `vertex ${points[at].join(' ')}\n`).join('')}endloop\nendfacet\n`;
  return `solid\n${triples(BOX_FACES).map(facet).join('')}endsolid\n`;
}

/** A grey cube from −1 to 1 as node 0, and further nodes. */
const cubeFile = ({ material = {}, nodes = [], lights = [], animate } = {}) =>
  build((accessor) => ({
    nodes: [{ mesh: 0 }, ...nodes],
    meshes: [
      {
        primitives: [
          {
            attributes: { POSITION: accessor(3, cornersOf([1, 1, 1], -1).flat()) },
            indices: accessor(1, Uint16Array.from(BOX_FACES)),
            material: 0,
          },
        ],
      },
    ],
    materials: [{ pbrMetallicRoughness: { baseColorFactor: [0.5, 0.5, 0.5, 1], metallicFactor: 0 }, ...material }],
    cameras: [{ type: 'perspective', perspective: { yfov: 0.8, znear: 0.01 } }],
    extensions: { KHR_lights_punctual: { lights } },
    ...(animate && {
      animations: [
        {
          channels: [{ sampler: 0, target: animate.target }],
          samplers: [
            {
              input: accessor(1, animate.times),
              output: accessor(animate.values.length / animate.times.length, animate.values),
            },
          ],
        },
      ],
    }),
  }));

const LAMP_NODE = { translation: [2, 2, 4], extensions: { KHR_lights_punctual: { light: 0 } } };
const withLamp = (intensity, ...nodes) => ({ lights: [{ type: 'point', intensity }], nodes: [LAMP_NODE, ...nodes] });
const cameraAt = (z) => ({ camera: 0, translation: [0, 0, z] });
const hasStudio = ({ scene }) => scene.lights.some(({ type }) => type === 'studio');

async function onDisk(t, name, content) {
  const file = join(await scratchFolder(t), name);
  await writeFile(file, typeof content === 'string' ? content : JSON.stringify(content));
  return file;
}

/** The least and greatest x, then y, of the points in a picture that runs from −1 to 1 both ways. */
function projected({ camera, film: { width, height } }, points) {
  const toCamera = invert(cameraToWorld(camera));
  const slope = Math.tan((camera.fov * Math.PI) / 360) / Math.min(width, height);
  const onFilm = ([x, y, z]) => {
    if (camera.type === 'orthographic') return [(2 * x) / camera.width, (2 * y * width) / (camera.width * height)];
    if (camera.type === 'perspective') return [x / (-z * slope * width), y / (-z * slope * height)];
    const [column, row] = [x, -y].map(
      (value, axis) => (camera.focal[axis] * value) / -z + camera.principal[axis] + 0.5,
    );
    return [(2 * column) / width - 1, (2 * row) / height - 1];
  };
  const places = points.map((point) => onFilm(transformPoint(toCamera, point)));
  return [0, 1].flatMap((axis) => [Math.min, Math.max].map((pick) => pick(...places.map((place) => place[axis]))));
}

test('the projected vertices are centred and span 80% of the picture, for any shape, film and lens', async (t) => {
  const length = fc.integer({ min: 1, max: 40 });
  const side = fc.integer({ min: 100, max: 900 });
  const lens = fc.oneof(
    fc.integer({ min: 2, max: 90 }).map((fov) => ({ fov })),
    fc.constantFrom({}, { type: 'orthographic' }, { type: 'opencv', focal: [900, 800], principal: [30, 70] }),
  );
  const property = fc.asyncProperty(
    fc.tuple(length, length, length),
    fc.tuple(side, side),
    lens,
    async (extent, size, camera) => {
      // A wedge fills much less of the picture than its box would.
      const points = cornersOf(extent).map(([x, y, z]) => [x + 500, x === 0 ? y : y / 8, z]);
      const { scene } = await load({ 'm.obj': obj(points) }, { size, set: { camera } });
      const [left, right, bottom, top] = projected(scene, points);
      allNear(t, [left + right, bottom + top, Math.max(right, top)], [0, 0, 0.8], 0.02);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

test('the studio darkens the default grey, and no material that was asked for', async (t) => {
  const albedoOf = async (options, mtl) => {
    const model = `${mtl ? 'mtllib m.mtl\nusemtl a\n' : ''}${obj(cornersOf([1, 1, 1]))}`;
    const [shape] = (await load({ 'm.obj': model, 'm.mtl': mtl ?? '' }, options)).scene.shapes;
    return (shape.materials?.[0] ?? shape.material).albedo[0];
  };
  t.is(await albedoOf({}), 0.36);
  t.is(await albedoOf({ studio: false }), 0.7);
  t.is(await albedoOf({ set: { 'shapes[0].material.albedo': 1 } }), 1);
  t.is(await albedoOf({}, 'newmtl a\nKd 0.7 0.7 0.7'), 0.7);
});

test('a flat model is seen from its front', async (t) => {
  const backOf = async (points, faces) => {
    const { position, target } = (await load({ 'm.obj': obj(points, faces) })).scene.camera;
    return normalize(subtract(position, target));
  };
  t.true((await backOf(cornersOf([4, 3, 0.1])))[2] > 0.95);
  t.true((await backOf(cornersOf([0.1, 3, 4])))[0] > 0.95);
  t.true((await backOf(cornersOf([4, 0.1, 3])))[1] > 0.8);
  t.true((await backOf(cornersOf([4, 3, 1]), BOX_FACES.slice(24, 30)))[2] < -0.95);
});

test('STL and a PLY from Blender stand along Z, and the caller’s options win', async (t) => {
  const points = cornersOf([1, 1, 5]);
  const ply = (comment) =>
    `ply\nformat ascii 1.0\ncomment ${comment}\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n`;
  const upsOf = async (content, options) => {
    const { camera, ground } = (await load({ model: content }, options)).scene;
    return [camera.up, ground.up].join(' ');
  };
  const [y, z] = ['0,1,0 0,1,0', '0,0,1 0,0,1'];
  t.is(await upsOf(stl(points)), z);
  t.is(await upsOf(ply('Created by Blender 2.77')), z);
  t.is(await upsOf(ply('VCGLIB generated')), y);
  t.is(await upsOf(stl(points), { up: 'y' }), y);
  t.is(await upsOf(obj(points), { up: 'z', set: { 'ground.radius': 9 } }), z);
  t.is(await upsOf(obj(points), { set: { 'camera.up': [0, 0, 1] } }), z);
  const placed = (position) => ({ set: { 'camera.position': position, 'camera.target': [0, 0, 0] } });
  t.is(await upsOf(stl(points), placed([0, -9, 1])), z);
  t.is(await upsOf(stl(points), placed([0, 0, 9])), '0,1,0 0,0,1');
  const { scene } = await load({ model: stl(points) }, placed([0, -9, -3]));
  t.like(scene, { camera: { position: [0, -9, -3] }, ground: undefined });
  t.regex((await faultsOf({ model: stl(points) }, { up: 'w' }))[0], /^up: expected one of x, y, z/);
});

test.serial('the studio comes by how much light a model’s own lamps give it', async (t) => {
  const glow = { material: { emissiveFactor: [0.02, 0.02, 0.02] } };
  const room = { material: { emissiveFactor: [0.01, 0, 0], doubleSided: true }, nodes: [cameraAt(0.5)] };
  const behind = { ...withLamp(5000), nodes: [{ ...LAMP_NODE, translation: [-2, -2, -4] }] };
  const cases = [
    ['no lamp', {}, true, 'neutral'],
    ['a faint glow, with a camera', { ...glow, nodes: [cameraAt(5)] }, true, 'neutral'],
    [
      'a glow all over, with a camera',
      { material: { emissiveFactor: [1, 1, 1] }, nodes: [cameraAt(5)] },
      false,
      'srgb',
    ],
    ['a strong glow, without a camera', { material: { emissiveFactor: [1, 1, 1] } }, true, 'neutral'],
    ['a weak lamp', withLamp(0.05), true, 'neutral'],
    ['a dim lamp', withLamp(5), true, 'neutral'],
    ['a dim lamp, with a camera', withLamp(5, cameraAt(5)), false, 'srgb'],
    ['a strong lamp behind it', behind, true, 'neutral'],
    ['a good lamp', withLamp(20), false, 'neutral'],
    ['a good lamp, with a camera', withLamp(20, cameraAt(5)), false, 'srgb'],
    ['a dark, closed room', room, false, 'srgb'],
  ];
  for (const [label, parts, studio, tonemap] of cases) {
    const loaded = await load({ model: cubeFile(parts) });
    const { scene } = loaded;
    t.deepEqual(
      [hasStudio(loaded), 'up' in { ...scene.ground }, scene.tonemap, scene.exposure],
      [studio, studio, tonemap, undefined],
      label,
    );
  }
  t.true(hasStudio(await load({ model: cubeFile(withLamp(20)) }, { studio: true })));
  t.false(hasStudio(await load({ model: cubeFile() }, { studio: false })));
  t.false(hasStudio(await load({ model: cubeFile() }, { set: { lights: [] } })));
});

test.serial('a lamp that fades in and out brings the studio into no frame', async (t) => {
  const pointer = '/extensions/KHR_lights_punctual/lights/0/intensity';
  const target = { path: 'pointer', extensions: { KHR_animation_pointer: { pointer } } };
  const model = cubeFile({ ...withLamp(0), animate: { target, times: [0, 1, 2], values: [0, 20, 0] } });
  for (const time of ['0', '1']) t.false(hasStudio(await load({ model }, { parameters: { time } })));
});

test.serial('the ground stays under the lowest frame, and an orbit keeps the model in view', async (t) => {
  const animate = {
    target: { node: 0, path: 'translation' },
    times: [0, 0.1, 0.2, 2],
    values: [0, 0, 0, 0, -3, 0, 0, 0, 0, 4, 0, 0],
  };
  const file = await onDisk(t, 'm.gltf', cubeFile({ animate }));
  const loading = { cache: new LoadCache(), plan: new FilePlan() };
  const timeline = await planTimeline(file, { fps: 10, orbit: true, onWarning: t.fail }, false, loading);
  const grounds = new Set();
  for (const [index, offset] of [
    [0, [0, 0, 0]],
    [1, [0, -3, 0]],
    [11, [2, 0, 0]],
    [20, [4, 0, 0]],
  ]) {
    const { scene } = await timeline.shot(index).load();
    grounds.add(JSON.stringify(scene.ground));
    t.true(scene.ground.center[1] < -4 && scene.ground.center[1] > -4.01);
    const points = cornersOf([1, 1, 1], -1).map((corner) => corner.map((value, axis) => value + offset[axis]));
    allNear(t, projected(scene, points), 0, 0.81);
    const [x, , z] = subtract(scene.camera.position, scene.camera.target);
    near(t, scene.lights[0].transform.rotate[1], (Math.atan2(x, z) * 180) / Math.PI, 0.01);
  }
  t.is(grounds.size, 1);
});

test.serial('an empty ground is as bright as the backdrop, and a white card faces about white light', async (t) => {
  const film = { width: 8, height: 8 };
  const lights = [{ type: 'studio' }];
  const seen = (scene) => renderHere({ film, lights, ...scene }, { spp: 64 });
  allNear(t, (await seen({ camera: { position: [0, 0, 0], target: [-1, 1, 1], fov: 120 } })).color, 0.6, 1e-6);
  const ground = { center: [0, 0, 0], radius: 1 };
  near(t, mean(await seen({ camera: { position: [0, 1, 2], target: [0, 0, 0] }, ground })), 0.6, 0.004);
  const card = { type: 'disk', transform: { rotate: [70, 0, 0] }, material: { type: 'lambert', albedo: 1 } };
  near(t, mean(await seen({ camera: { position: [0, 1, 3], target: [0, 0, 0], fov: 5 }, shapes: [card] })), 0.9, 0.02);
});

test.serial('the ground takes a shadow, counts in no report, and is converted with the rest', async (t) => {
  const file = await onDisk(t, 'm.obj', obj(cornersOf([1, 1, 1])));
  const options = { size: [16, 12], spp: 8 };
  const [standing, floating] = [await renderHere(file, options), await renderHere(file, { ...options, ground: false })];
  const beside = [12, 6, 15, 9];
  t.true(mean(standing, beside) < 0.9 * mean(floating, beside));
  const [report, without] = [await check(file), await check(file, { ground: false })];
  t.like(report, { bounds: { min: [0, 0, 0], max: [1, 1, 1] }, triangles: 12, shapes: 1, materials: 1, studio: true });
  t.deepEqual(without.camera, report.camera);
  await writeScene(`${file}.json`, await decodeScene(file, options));
  t.is(bitsOf(await renderHere(`${file}.json`, options)), bitsOf(standing));
});
