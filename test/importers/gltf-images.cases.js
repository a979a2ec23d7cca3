import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'ava';
import sharp from 'sharp';
import { gltf } from '../../dist/formats/scenes/gltf/gltf.js';
import { convertScene } from '../../dist/stages/convert-scene.js';
import { uastcFile } from '../images/ktx2-files.js';
import { attempt, run, zip } from '../loading/support.js';
import { bitsOf, meanColor } from '../support/frames.js';
import { allNear } from '../support/near.js';
import { renderHere } from '../support/render-here.js';
import { dataUri, imported, sceneFile } from './gltf-samples.js';
import { BLUE, GREEN, imageOf, picture, quartersOf, RED, saved, square, textured, WHITE } from './gltf-square.js';

const DDS = Buffer.from('DDS '.padEnd(80, '\0'));
const FACTOR = [0.25, 0.5, 0.75];

const unlit = (baseColorTexture) => ({
  pbrMetallicRoughness: { baseColorFactor: [...FACTOR, 1], baseColorTexture },
  extensions: { KHR_materials_unlit: {} },
});

async function shown(t, json) {
  const frame = await picture(t, json, { spp: 1 });
  return { color: meanColor(frame), warnings: frame.warnings.split('\n').filter(Boolean) };
}

const basisu = { KHR_texture_basisu: { source: 0 } };

/** Textures without an image that can be read: the texture, its image, and the one warning that is due. */
const UNREADABLE = {
  'KTX2 in a missing file': [{ extensions: basisu }, 'gone.ktx2', /^cannot find the image "gone.ktx2"/],
  'DDS in a file': [{ source: 0 }, 'map.dds', /^the image "map.dds" is in a format that is not read/],
  'embedded DDS': [{ source: 0 }, dataUri(DDS), /^images\[0\] is in a format that is not read/],
  'an unknown extension': [{ extensions: { ACME_texture: { source: 0 } } }, dataUri(DDS), /ACME_texture/],
  'no image at all': [{}, dataUri(DDS), /^textures\[0\] has no image/],
};

/** Each a material with `map` in all of its slots, or with no maps if that is undefined. */
const materialsWith = (map) => [
  {
    pbrMetallicRoughness: { baseColorTexture: map, metallicRoughnessTexture: map },
    ...{ normalTexture: map, occlusionTexture: map, emissiveTexture: map, emissiveFactor: FACTOR, alphaMode: 'MASK' },
    extensions: {
      KHR_materials_anisotropy: { anisotropyStrength: 0.5, anisotropyTexture: map },
      KHR_materials_clearcoat: {
        ...{ clearcoatFactor: 1, clearcoatTexture: map, clearcoatRoughnessTexture: map, clearcoatNormalTexture: map },
      },
      KHR_materials_diffuse_transmission: {
        ...{ diffuseTransmissionFactor: 0.5, diffuseTransmissionTexture: map, diffuseTransmissionColorTexture: map },
      },
      KHR_materials_iridescence: { iridescenceFactor: 1, iridescenceTexture: map, iridescenceThicknessTexture: map },
      KHR_materials_sheen: { sheenColorFactor: FACTOR, sheenColorTexture: map, sheenRoughnessTexture: map },
      KHR_materials_specular: { specularTexture: map, specularColorTexture: map },
      KHR_materials_transmission: { transmissionFactor: 0.5, transmissionTexture: map },
      KHR_materials_volume: { thicknessFactor: 1, thicknessTexture: map },
    },
  },
  { extensions: { KHR_materials_pbrSpecularGlossiness: { diffuseTexture: map, specularGlossinessTexture: map } } },
];

for (const [name, [texture, uri, expected]] of Object.entries(UNREADABLE)) {
  test(`${name}: every slot keeps its factor, with one warning`, async (t) => {
    const map = { index: 0, texCoord: 0, extensions: { KHR_texture_transform: { scale: [2, 2] } } };
    const maps = { textures: [{ sampler: 0, ...texture }], samplers: [{ magFilter: 9728 }], images: [{ uri }] };
    for (const [index, material] of materialsWith(map).entries()) {
      const json = { ...square({ material, ...maps }), extensionsRequired: Object.keys(texture.extensions ?? {}) };
      const { material: read, warnings } = await imported(json, {}, { 'map.dds': DDS });
      t.deepEqual(read, (await imported(square({ material: materialsWith()[index] }))).material);
      t.is(warnings.length, 1, warnings.join('\n'));
      t.regex(warnings[0], expected);
    }
  });
}

test('many images of one format share one warning', async (t) => {
  const textures = [0, 1, 2].map((source) => ({ source }));
  const json = square({ material: unlit({ index: 0 }), textures, images: Array(3).fill({ uri: dataUri(DDS) }) });
  t.regex((await imported(json)).warnings.join('\n'), /^images\[0\] is in a format that is not read, as are 2 more.*$/);
});

test('an image that goes unused is still looked for, as one of the model’s files', async (t) => {
  const json = square({ material: {}, textures: [], images: [{ uri: 'map.dds' }] });
  const file = sceneFile(json, {}, { 'map.dds': DDS });
  const names = [];
  const locate = (name, from) => names.push(name) && file.files.locate(name, from);
  await run(gltf.read({ ...file, files: { ...file.files, locate } }));
  t.deepEqual(names, ['map.dds']);
});

const CORNERS = [RED, GREEN, BLUE, WHITE];
const bytesOf = (color) => [...color, 1].map((part) => 255 * part);

/** Pictures of 8×8 pixels with those colours in their quarters, by the extension that brings the format. */
const ENCODERS = {
  KHR_texture_basisu: () => uastcFile({ pixelWidth: 8, pixelHeight: 8 }, CORNERS.map(bytesOf)),
  EXT_texture_avif: () =>
    sharp(Uint8Array.from(CORNERS.flatMap(bytesOf)), { raw: { width: 2, height: 2, channels: 4 } })
      .resize(8, 8, { kernel: 'nearest' })
      .avif({ lossless: true, effort: 0 })
      .toBuffer(),
};

for (const [extension, encode] of Object.entries(ENCODERS)) {
  test(`${extension} is shown upright: embedded, in a zip, as a scene’s mesh, and after convert`, async (t) => {
    const image = await encode();
    const material = { pbrMetallicRoughness: { baseColorTexture: { index: 0 } }, extensions: unlit().extensions };
    const textures = [{ sampler: 0, extensions: { [extension]: { source: 0 } } }];
    const model = (uri) =>
      JSON.stringify(square({ material, ...textured({ uri }), textures, extensionsRequired: [extension] }));
    const embedded = saved(t, model(dataUri(image)), 'model.gltf');
    const zipped = saved(t, zip({ 'a/model.gltf': model('maps/one'), 'a/maps/one': image }), 'model.zip');
    const camera = { position: [0, 0, 2], target: [0, 0, 0], fov: 53.13 };
    const native = join(dirname(embedded), 'scene.json');
    writeFileSync(native, JSON.stringify({ lumenflow: 1, camera, shapes: [{ type: 'mesh', file: 'model.gltf' }] }));
    const converted = join(dirname(zipped), 'converted.json');
    for (const [path, content] of convertScene(await attempt(zipped), converted)) {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content);
    }
    const frames = [];
    for (const path of [embedded, native, zipped, converted]) {
      frames.push(await renderHere(path, { size: [8, 8], spp: 1, filter: 'box' }));
      allNear(t, quartersOf(frames.at(-1)), CORNERS, 0.02, path);
      t.is(frames.at(-1).warnings, '');
    }
    t.is(bitsOf(frames[3]), bitsOf(frames[2]));
  });
}

test('a fallback image is used where the preferred one cannot be, and only there', async (t) => {
  const [green, blue] = [imageOf(1, [GREEN]), imageOf(1, [BLUE])];
  for (const [extension, image, expected, warned] of [
    ['KHR_texture_basisu', { uri: dataUri(uastcFile({}, Array(4).fill(bytesOf(RED)))) }, [0.25, 0, 0], 0],
    ['EXT_texture_avif', { uri: 'gone.avif' }, [0, 0.5, 0], 1],
    ['MSFT_texture_dds', { uri: dataUri(DDS) }, [0, 0.5, 0], 1],
    ['EXT_texture_webp', { uri: 'gone.webp' }, [0, 0.5, 0], 1],
    ['EXT_texture_webp', blue, [0, 0, 0.75], 0],
  ]) {
    const textures = [{ source: 1, extensions: { [extension]: { source: 0 } } }];
    const json = square({ material: unlit({ index: 0 }), textures, images: [image, green] });
    const { color, warnings } = await shown(t, json);
    allNear(t, color, expected, 1e-3, extension);
    t.is(warnings.length, warned);
  }
});
