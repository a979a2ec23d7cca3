import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { readImage, render } from 'lumenflow';
import { SQUARES } from '../meshes/samples.js';
import { lumenflow, scratchFolder } from '../support/command.js';
import { agrees, picture as pictureOfFiles } from '../support/foreign-scenes.js';
import { mean, meanColor, regionMeans } from '../support/frames.js';
import { allNear } from '../support/near.js';
import { build, toGlb, triangle } from './gltf-samples.js';
import {
  BLACK,
  BLUE,
  CAMERA,
  CENTRE,
  GREEN,
  glowing,
  imageOf,
  matt,
  POSTER,
  picture,
  quartersOf,
  RED,
  saved,
  square,
  textured,
  WHITE,
} from './gltf-square.js';

test('an image stands upright and unmirrored', async (t) => {
  allNear(t, quartersOf(await picture(t, square(POSTER))), [RED, GREEN, BLUE, WHITE], 1e-3);
});

test('a mirrored node shows the mirror image from its front, quantized or not', async (t) => {
  for (const quantized of [false, true]) {
    const frame = await picture(t, square({ ...POSTER, quantized, node: { scale: [-1, 1, 1] } }));
    allNear(t, quartersOf(frame), [GREEN, RED, WHITE, BLUE], 1e-3);
  }
});

test('only a double-sided material glows from behind', async (t) => {
  const behind = (doubleSided) => square({ material: glowing({ doubleSided }), node: { rotation: [0, 1, 0, 0] } });
  allNear(t, [mean(await picture(t, behind(false))), mean(await picture(t, behind(true)))], [0, 1], 1e-3);
});

test('+X is right, +Y is up, and the field of view is vertical, for both kinds of camera', async (t) => {
  const material = glowing({ extensions: { KHR_materials_emissive_strength: { emissiveStrength: 3 } } });
  const node = { scale: [0.5, 0.25, 1], translation: [0.5, 0.25, 0] };
  const flat = { type: 'orthographic', orthographic: { xmag: 2, ymag: 1, znear: 0, zfar: 9 } };
  for (const camera of [CAMERA, flat]) {
    const frame = await picture(t, square({ material, node, cameras: [camera] }), { size: [16, 8] });
    const lit = Array.from({ length: 16 }, (_, cell) => (cell === 6 ? 3 : 0));
    allNear(t, regionMeans(frame, 4, 4), lit, 1e-2);
  }
});

test('punctual lights give albedo · irradiance / π', async (t) => {
  const lit = async (light, lightNode) =>
    mean(await picture(t, square({ material: matt([0.5, 0.5, 0.5]), lights: [light], lightNode }), CENTRE));
  const above = { translation: [0, 0, 3] };
  const tilted = { ...above, rotation: [Math.sin(Math.PI / 6), 0, 0, Math.cos(Math.PI / 6)] };
  allNear(t, await lit({ type: 'point', intensity: 18 }, above), 1 / Math.PI, 2e-3);
  allNear(t, await lit({ type: 'spot', intensity: 18, spot: { innerConeAngle: 0.2 } }, above), 1 / Math.PI, 2e-3);
  allNear(t, await lit({ type: 'spot', intensity: 18, spot: {} }, tilted), 0);
  allNear(t, await lit({ type: 'directional', intensity: 4 }, tilted), 1 / Math.PI, 2e-3);
});

test('a normal map’s green leans towards the top of the image, with tangents or without', async (t) => {
  const leaning = textured(imageOf(1, [[0.5, 0.8, 0.9]]));
  const fromAbove = { rotation: [-Math.sin(Math.PI / 8), 0, 0, Math.cos(Math.PI / 8)] };
  const everywhere = (values) => Array(4).fill(values).flat();
  const given = (accessor) => ({
    NORMAL: accessor(3, everywhere([0, 0, 1])),
    TANGENT: accessor(4, everywhere([1, 0, 0, 1])),
  });
  for (const attributes of [undefined, given]) {
    const material = { ...matt(WHITE), normalTexture: { index: 0 } };
    const lights = [{ type: 'directional', intensity: Math.PI }];
    const frame = await picture(t, square({ material, lights, lightNode: fromAbove, attributes, ...leaning }), CENTRE);
    allNear(t, mean(frame), (0.6 + 0.8) * Math.SQRT1_2, 0.03);
  }
});

test('base colour textures are sRGB, and vertex colours and factors are linear', async (t) => {
  const lights = [{ type: 'directional', intensity: Math.PI }];
  const attributes = (accessor) => ({ COLOR_0: accessor(3, Array(4).fill([1, 0.5, 0]).flat()) });
  const grey = textured(imageOf(1, [Array(3).fill(188 / 255)]));
  for (const material of [matt([0.5, 0.5, 0.5]), matt(WHITE, { baseColorTexture: { index: 0 } })]) {
    allNear(
      t,
      meanColor(await picture(t, square({ material, lights, attributes, ...grey }), CENTRE)),
      [0.5, 0.25, 0],
      5e-3,
    );
  }
});

test('a mask cuts out what is below the cutoff', async (t) => {
  const material = { ...matt(WHITE, { baseColorTexture: { index: 0 } }), alphaMode: 'MASK' };
  const halves = textured(
    imageOf(
      2,
      [0.4, 0.6].map((alpha) => [...WHITE, alpha]),
    ),
  );
  const frame = await picture(
    t,
    square({ material, lights: [{ type: 'directional', intensity: Math.PI }], ...halves }),
  );
  allNear(t, quartersOf(frame), [BLACK, WHITE, BLACK, WHITE], 0.02);
});

test('a leaf that is lit from behind shows its share of the light, in its own colour', async (t) => {
  const material = matt(RED);
  const leaf = { diffuseTransmissionFactor: 0.5, diffuseTransmissionColorFactor: [0, 1, 0.5] };
  material.extensions.KHR_materials_diffuse_transmission = leaf;
  const lights = [{ type: 'directional', intensity: Math.PI }];
  const frame = await picture(t, square({ material, lights, lightNode: { rotation: [0, 1, 0, 0] } }), CENTRE);
  allNear(t, meanColor(frame), [0, 0.5, 0.25], 5e-3);
});

test('dispersion bends blue onto a lamp that red and yellow miss', async (t) => {
  const seen = async (dispersion) => {
    const extensions = {
      KHR_materials_transmission: { transmissionFactor: 1 },
      KHR_materials_volume: { thicknessFactor: 1 },
      KHR_materials_dispersion: { dispersion },
    };
    const material = { pbrMetallicRoughness: { metallicFactor: 0, roughnessFactor: 0 }, extensions };
    const json = square({ material, node: { rotation: [Math.sin(Math.PI / 8), 0, 0, Math.cos(Math.PI / 8)] } });
    // From 45°, an index of 1.5 sends the ray to y = 3.03, and one of 1.52 to the lamp's edge at 3.11.
    json.nodes.push({ mesh: 1, translation: [0, 5.11, -10], scale: [2, 2, 2] });
    json.meshes.push({ primitives: [{ ...json.meshes[0].primitives[0], material: 1 }] });
    json.materials.push(glowing());
    return meanColor(await picture(t, json, { ...CENTRE, spp: 256 }));
  };
  allNear(t, await seen(0), 0);
  const [red, , blue] = await seen(4);
  t.true(blue > 0.25 && red < blue / 4, `red is ${red} and blue ${blue}`);
});

test('one command frames and lights a bare GLB, and the library gives the same bytes', async (t) => {
  const model = saved(
    t,
    toGlb(build((accessor) => ({ meshes: triangle(accessor, { material: 0 }), materials: [matt(RED)] }))),
  );
  const [byCommand, byLibrary] = [`${model}.command.png`, `${model}.library.png`];
  const { code, stderr } = await lumenflow(['render', model, '--size', '24x24', '--spp', '8', '-o', byCommand]);
  t.is(code, 0, stderr);
  const { color } = await render(model, { size: [24, 24], spp: 8, outputs: [byLibrary] });
  t.deepEqual(readFileSync(byCommand), readFileSync(byLibrary));
  const isRed = (pixel) => color[3 * pixel + 1] < 0.1 * color[3 * pixel];
  const onModel = Array.from({ length: 24 * 24 }, (_, pixel) => pixel).filter(isRed);
  t.true(onModel.length > 24 * 24 * 0.08, `the model covers only ${onModel.length} pixels`);
  const brightness = onModel.reduce((sum, pixel) => sum + color[3 * pixel], 0) / onModel.length;
  t.true(brightness > 0.3 && brightness < 1.2, `the model's brightness is ${brightness}`);
  t.false(onModel.some((pixel) => [pixel % 24, Math.floor(pixel / 24)].some((at) => at === 0 || at === 23)));
});

test('an environment map replaces all of the default lighting', async (t) => {
  const sky = Buffer.concat([Buffer.from('Pf\n1 1\n-1\n'), Buffer.from(Float32Array.of(2).buffer)]);
  const options = { env: saved(t, sky, 'sky.pfm'), ...CENTRE, spp: 1 };
  await agrees(t, (await pictureOfFiles({ 'square.stl': SQUARES['binary STL'] }, options)).mean(), 2 * 0.7, 0.03);
});

test('a PNG under lights of the real world is exposed, unless the caller chooses; an EXR keeps its nits', async (t) => {
  const file = saved(t, toGlb(square({ material: matt(WHITE), lights: [{ type: 'directional', intensity: 683 }] })));
  const outputs = ['a.png', 'a.exr'].map((name) => join(scratchFolder(t), name));
  const levels = async (options) => {
    await render(file, { size: [8, 8], spp: 1, filter: 'box', threads: 1, outputs, ...options });
    return Promise.all(outputs.map(async (output) => mean(await readImage(output))));
  };
  allNear(t, await levels(), [0.18, 683 / Math.PI], 0.01);
  allNear(t, await levels({ exposure: Math.PI / 1366 }), [0.5, 0.5], 0.01);
});
