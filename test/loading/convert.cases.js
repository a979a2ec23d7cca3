import { readFile } from 'node:fs/promises';
import test from 'ava';
import { sceneSchema } from '../../dist/domain/scene/schema.js';
import { sceneBox } from '../../dist/stages/build-bvh/geometry/bounds.js';
import { convertScene } from '../../dist/stages/convert-scene.js';
import { framingCamera } from '../../dist/stages/framing.js';
import { generated } from '../../scripts/scene-reference.js';
import { SAMPLES } from './samples.js';
import { load } from './support.js';

async function roundTrip(loaded) {
  const files = convertScene(loaded, 'out/scene.json');
  return load({ 'out/scene.json': files.get('out/scene.json'), ...Object.fromEntries(files) });
}

for (const [name, contents] of Object.entries(SAMPLES)) {
  test(`${name}: the converted scene loads to the same data, without a warning`, async (t) => {
    const original = await load(contents);
    const { framing, presentation, ...data } = original;
    const converted = await roundTrip(original);
    const { camera = framingCamera(sceneBox(original), original.scene.film) } = original.scene;
    t.deepEqual(converted, { ...data, scene: { ...data.scene, camera }, warnings: [] });
  });
}

test('images of every depth and number of channels keep their bits', async (t) => {
  const original = await load(SAMPLES.native);
  for (const Type of [Uint8Array, Uint16Array, Float32Array]) {
    for (const channels of [1, 2, 3, 4]) {
      const data = Type.from({ length: 6 * channels }, (_, index) => index * 2717.3);
      const bitmaps = new Map([['image-0', { width: 3, height: 2, channels, data }]]);
      t.deepEqual((await roundTrip({ ...original, bitmaps })).bitmaps, bitmaps);
    }
  }
});

test('defaults are left out, and shorthands are used', async (t) => {
  const shapes = [
    { type: 'sphere', radius: 1, material: { type: 'lambert', albedo: [0.5, 0.5, 0.5], twoSided: true } },
  ];
  const files = convertScene(await load({ 's.json': { camera: { fov: 40 }, film: { width: 800 }, shapes } }), 'o.json');
  t.is(
    files.get('o.json').replace(/\s+(?=.)/gs, ' '),
    '{ "lumenflow": 1, "camera": { "type": "perspective" }, "shapes": [{ "type": "sphere", "material": { "type": "lambert", "albedo": 0.5 } }] }\n',
  );
});

test('the schema has the fields, bounds and defaults of the codecs, and no dangling reference', (t) => {
  const schema = sceneSchema();
  const sphere = schema.definitions.shape.anyOf.find(({ properties }) => properties.type.const === 'sphere');
  t.like(sphere, { required: ['type'], properties: { radius: { type: 'number', exclusiveMinimum: 0, default: 1 } } });
  for (const [, name] of JSON.stringify(schema).matchAll(/"#\/definitions\/([^"]+)"/g)) {
    t.truthy(schema.definitions[name].description);
  }
});

test('the scene reference and the schema in docs are those of the codecs', async (t) => {
  for (const [path, text] of Object.entries(generated())) {
    const stored = await readFile(new URL(`../../${path}`, import.meta.url), 'utf8');
    t.true(stored.replaceAll('\r', '') === text, `${path} is out of date; run node scripts/scene-reference.js`);
  }
});
