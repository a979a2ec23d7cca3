import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import test from 'ava';
import { manifestOf, unpackScene } from '../../dist/executors/farm/wire/scene.js';
import { hashOf, pack } from '../../dist/executors/farm/wire/serialize.js';
import { digest } from '../../dist/pipeline/checkpoint/fingerprint.js';
import { convertScene } from '../../dist/stages/convert-scene.js';
import { faultsOf, load, png, QUADRANTS } from '../loading/support.js';
import { meanColor } from '../support/frames.js';
import { allNear } from '../support/near.js';
import { renderHere } from '../support/render-here.js';
import { grey, WHITE_SKY } from '../support/scenes.js';

const SQUARE = { type: 'mesh', positions: [-1, 0, 1, 1, 0, 1, 1, 0, -1, -1, 0, -1], indices: [0, 1, 2, 0, 2, 3] };
const PLAIN = [0, 0, 1, 0, 1, 1, 0, 1];
const SKEWED = [0.1, 0.2, -0.3, 0.8, 0.7, 1.2, 0.9, 0.1];
const IMAGES = { 'colors.png': QUADRANTS, 'mask.png': png(2, 2, [255, 255, 255, 0, 255, 100, 255, 200]) };
const VIEW = {
  camera: { position: [0.3, 2, 0.4], target: [0, 0, 0], up: [0, 0, -1], fov: 40 },
  film: { width: 6, height: 6, filter: { type: 'box' } },
};

const baseDir = mkdtempSync(join(tmpdir(), 'lumenflow-'));
for (const [name, bytes] of Object.entries(IMAGES)) writeFileSync(join(baseDir, name), bytes);
test.after.always(() => rmSync(baseDir, { recursive: true }));

// One bounce, since the directions that a BSDF samples depend on its frame.
const picture = (scene, spp = 4) =>
  renderHere({ ...VIEW, integrator: { type: 'path', maxDepth: 2 }, ...scene }, { spp, baseDir });
const image = (more) => ({ type: 'bitmap', file: 'colors.png', ...more });

const FLOOR = { type: 'quad', transform: [{ scale: 8 }, { translate: [0, -0.5, 0] }] };
const LAMP = [{ type: 'point', position: [1, 2, 0.5], intensity: 5 }];
const instanced = (shape) => ({
  prototypes: { shape: [shape] },
  shapes: [0, 0.1].map((y) => ({
    type: 'instance',
    of: 'shape',
    transform: [{ scale: [1, 1, 0.6] }, { rotate: { axis: [0, 1, 0], angle: 400 * y + 30 } }, { translate: [0, y, 0] }],
  })),
});
const lit = (material) => (mesh, uvSet) => ({ ...instanced({ ...mesh, material: material(uvSet) }), lights: LAMP });

/** Each makes a scene of a mesh whose texture reads `uvSet`. */
const USES = {
  'an albedo': lit((uvSet) => grey(image({ uvSet }))),
  'a normal map': lit((uvSet) =>
    grey(0.5, { normalMap: { map: image({ uvSet, scale: 0.4, offset: [0.3, 0.3, 0.6] }) } }),
  ),
  'a bump map': lit((uvSet) =>
    grey(0.5, { bump: { height: image({ uvSet, channel: 'red', wrap: 'clamp' }), scale: 0.3 } }),
  ),
  'a tangent map': lit((uvSet) => ({
    type: 'principled',
    metallic: 1,
    anisotropy: 0.8,
    tangentMap: image({ uvSet }),
    tangentAngle: 0.1,
  })),
  'a mask and its shadow': (mesh, uvSet) => ({
    shapes: [
      FLOOR,
      { ...mesh, material: grey(0.5, { opacity: image({ file: 'mask.png', channel: 'alpha', uvSet }) }) },
    ],
    lights: LAMP,
  }),
  'an emission, hit and sampled': (mesh, uvSet) => {
    const { shapes, prototypes } = instanced({ ...mesh, emission: { radiance: image({ uvSet }), twoSided: true } });
    return { shapes: [FLOOR, ...shapes], prototypes };
  },
};

for (const [name, sceneOf] of Object.entries(USES)) {
  test(`${name} reads set 2 as it would read the same coordinates in set 0`, async (t) => {
    const expected = await picture(sceneOf({ ...SQUARE, uvs: SKEWED }, 0));
    const sets = { ...SQUARE, uvs: PLAIN, extraUvs: [PLAIN.map(() => 0), SKEWED] };
    allNear(t, (await picture(sceneOf(sets, 2))).color, expected.color, 1e-4);
    t.notDeepEqual((await picture(sceneOf(sets, 0))).color, expected.color);
  });
}

test('a set that a mesh or a sphere lacks reads as set 0', async (t) => {
  for (const shape of [{ ...SQUARE, uvs: SKEWED, extraUvs: [PLAIN] }, { type: 'sphere' }]) {
    const withSet = (uvSet) => picture({ shapes: [{ ...shape, emission: { radiance: image({ uvSet }) } }] });
    t.deepEqual((await withSet(2)).color, (await withSet(0)).color);
  }
});

test('vertex colours and alphas multiply, and are cut at a threshold', async (t) => {
  const mesh = { ...SQUARE, colors: Array(4).fill([0.2, 0.4, 0.8]).flat(), alphas: Array(4).fill(0.5) };
  const seen = async (radiance, shape = mesh) =>
    meanColor(await picture({ shapes: [{ ...shape, emission: { radiance } }] }, 1));
  const alpha = { type: 'vertex-color', channel: 'alpha' };
  const texel = { file: 'mask.png', uv: { scale: [0, 0], offset: [0.75, 0.25] }, vertexColor: true };
  allNear(t, await seen({ type: 'vertex-color', scale: [3, 2, 1] }), [0.6, 0.8, 0.8]);
  allNear(t, await seen({ type: 'vertex-color', threshold: 0.3 }), [0, 1, 1]);
  allNear(t, await seen({ ...alpha, scale: 0.5 }), 0.25);
  allNear(t, await seen(alpha, SQUARE), 1);
  allNear(t, await seen(image({ ...texel, offset: 1 })), [0.4, 0.8, 1.6]);
  allNear(t, await seen(image({ ...texel, channel: 'alpha' })), 100 / 255);
  allNear(t, await seen(image({ ...texel, channel: 'alpha', threshold: 0.5 })), 0);
});

test('vertex alpha is interpolated', async (t) => {
  const material = { type: 'black', opacity: { type: 'vertex-color', channel: 'alpha' } };
  const camera = { type: 'orthographic', position: [0, 1, 0], target: [0, 0, 0], up: [0, 0, -1], width: 2 };
  const shapes = [{ ...SQUARE, alphas: [0, 1, 1, 0], material }];
  const frame = await picture({ camera, shapes, lights: WHITE_SKY }, 256);
  const columns = [0, 1, 2].map((third) => meanColor(frame, [2 * third, 0, 2 * third + 2, 6])[0]);
  // Four standard errors of 3,072 choices between 0 and 1.
  allNear(t, columns, [5 / 6, 1 / 2, 1 / 6], 0.036);
});

const BENT = {
  ...SQUARE,
  positions: [-1, 0, 1, 1, 1, 1, 1, 0, -1, -1, 1, -1],
  extraUvs: [PLAIN, SKEWED],
  alphas: [0.25, 0.5, 0.75, 1],
  shading: 'smooth',
  creaseAngle: 10,
  material: grey(image({ uvSet: 2 }), { opacity: { type: 'vertex-color', channel: 'alpha' } }),
};

test('the attributes follow vertices that are split, and survive `convert` and the farm’s wire', async (t) => {
  const scene = await load({ 's.json': { shapes: [BENT] }, ...IMAGES });
  const [mesh] = scene.meshes.values();
  t.is(mesh.alphas.length, 6);
  for (const [corner, vertex] of mesh.indices.entries()) {
    const written = BENT.indices[corner];
    t.is(mesh.alphas[vertex], BENT.alphas[written]);
    allNear(t, mesh.extraUvs[1].subarray(2 * vertex, 2 * vertex + 2), SKEWED.slice(2 * written, 2 * written + 2));
  }
  const files = convertScene(scene, 'o.json');
  t.deepEqual((await load({ 'o.json': files.get('o.json'), ...Object.fromEntries(files) })).meshes, scene.meshes);
  const payloads = new Map();
  const manifest = manifestOf(scene, (asset) => {
    const payload = pack(asset);
    payloads.set(hashOf(payload), payload);
    return hashOf(payload);
  });
  t.deepEqual((await unpackScene(pack(manifest), async (hash) => payloads.get(hash))).meshes, scene.meshes);
});

test('a list of the wrong length is named', async (t) => {
  const fault = async (more) => (await faultsOf({ 's.json': { shapes: [{ ...SQUARE, ...more }] } })).join();
  t.regex(await fault({ extraUvs: [PLAIN, [0, 0]] }), /shapes\[0\].*has 1 uvs in set 2 for 4 vertices/);
  t.regex(await fault({ alphas: [1] }), /has 1 alphas for 4 vertices/);
});

test('a PLY’s alpha, by vertex or by face, is kept only in a scene that reads it', async (t) => {
  const ply = (onVertex, onFace) => {
    const header = (values) =>
      values.map((_, at) => `property uchar ${['red', 'green', 'blue', 'alpha'][at]}\n`).join('');
    const vertices = ['0 0 0', '1 0 0', '0 1 0'].map((position) => `${position} ${onVertex.join(' ')}\n`).join('');
    return `ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z
${header(onVertex)}element face 1\nproperty list uchar int vertex_indices\n${header(onFace)}end_header
${vertices}3 0 1 2 ${onFace.join(' ')}\n`;
  };
  const meshes = async (content, material) =>
    (await load({ 's.json': { shapes: [{ type: 'mesh', file: 'm.ply', material }] }, 'm.ply': content })).meshes;
  for (const fileWith of [(values) => ply(values, []), (values) => ply([], values)]) {
    const [rgb, rgba] = [fileWith([9, 9, 9]), fileWith([9, 9, 9, 51])];
    t.is(digest([...(await meshes(rgba))]), digest([...(await meshes(rgb))]));
    const [mesh] = (await meshes(rgba, grey(1, { opacity: { type: 'vertex-color', channel: 'alpha' } }))).values();
    allNear(t, mesh.alphas, [0.2, 0.2, 0.2]);
  }
});
