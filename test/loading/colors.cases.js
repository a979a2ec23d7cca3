import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { decodeScene, render, writeImage, writeScene } from 'lumenflow';
import { scratchFolder } from '../support/command.js';
import { meanColor } from '../support/frames.js';
import { allNear } from '../support/near.js';
import { grey, overPlane, WHITE_SKY } from '../support/scenes.js';
import { faultsOf } from './support.js';

const withMaterial = (material, more) => ({ shapes: [{ type: 'sphere', material }], ...more });

test('a colour on the scale of 0 to 255 is an error, with its place and the value that was meant', async (t) => {
  const [fault] = await faultsOf({
    's.json': '{"materials": {\n"red": {"type": "lambert", "albedo": [200, 20, 10]}}}',
  });
  t.regex(fault, /s\.json:2:\d+: materials\.red\.albedo: .*\[0\.578, 0\.007, 0\.00304\].*\[0\.784, 0\.0784, 0\.0392\]/);
});

test('so it is in every field that reflects or transmits', async (t) => {
  const scenes = [
    withMaterial({ type: 'mirror', specular: 255 }),
    withMaterial({ type: 'coat', base: { type: 'dielectric', transmittance: [0, 128, 255] } }),
    withMaterial(grey({ type: 'checker', on: [240, 240, 240] })),
    withMaterial(grey(0.5, { tint: [127.5, 0, 0] })),
    withMaterial({ type: 'disney', subsurface: { distance: 1, albedo: [200, 20, 10] } }),
    { media: { fog: { type: 'heterogeneous', albedo: [200, 200, 220] } } },
  ];
  for (const scene of scenes) await t.throwsAsync(decodeScene(scene), { name: 'InputError', message: /not to 255/ });
});

test('a slight boost, a bright lamp and a gain that is asked for all open', async (t) => {
  const lamp = withMaterial(grey(1.05, { emission: { radiance: [200, 20, 10] } }), {
    lights: [{ type: 'environment', radiance: 255 }],
  });
  for (const scene of [lamp, withMaterial(grey(200), { allowGain: true })]) await t.notThrowsAsync(decodeScene(scene));
});

test('a foreign scene’s own colour is its renderer’s affair and converts, but the caller’s is judged', async (t) => {
  const [file, converted] = ['tungsten.json', 'native.json'].map((name) => join(scratchFolder(t), name));
  const primitives = [{ type: 'quad', bsdf: { type: 'lambert', albedo: 20 } }];
  writeFileSync(file, JSON.stringify({ primitives }));
  await writeScene(converted, await decodeScene(file, { set: { 'shapes[0].name': 'floor' } }));
  t.deepEqual((await decodeScene(converted)).scene.shapes[0].material.albedo, [20, 20, 20]);
  await t.throwsAsync(decodeScene(file, { set: { 'shapes[0].material.albedo': [200, 20, 10] } }), {
    message: /not to 255/,
  });
});

test('a negative texel counts as 0 before it is filtered, in a sky, a lamp and an albedo', async (t) => {
  const baseDir = scratchFolder(t);
  await writeImage(join(baseDir, 'a.pfm'), {
    width: 2,
    height: 1,
    color: Float32Array.of(-0.5, -0.5, 0.25, -0.5, 0.5, 0.25),
  });
  // The whole lookup falls midway between the two texels.
  const map = { type: 'bitmap', file: 'a.pfm', uv: { scale: [0, 0], offset: [0.5, 0.5] } };
  const scenes = [
    overPlane(grey(1), [{ type: 'environment', radiance: map }], { shapes: [] }),
    overPlane(grey(0, { emission: { radiance: map } }), []),
    overPlane(grey(map), WHITE_SKY),
  ];
  for (const scene of scenes)
    allNear(t, meanColor(await render(scene, { baseDir, spp: 64, threads: 1 })), [0, 0.25, 0.25], 0.005);
});
