import test from 'ava';
import { gltf } from '../../dist/formats/scenes/gltf/gltf.js';
import { run } from '../loading/support.js';
import { meanColor } from '../support/frames.js';
import { allNear } from '../support/near.js';
import { dataUri, imported, sceneFile } from './gltf-samples.js';
import { BLUE, GREEN, imageOf, picture, square } from './gltf-square.js';

const padded = (signature) => Buffer.from(signature.padEnd(80, '\0'), 'latin1');
const KTX2 = padded('«KTX 20»\r\n\x1a\n');
const AVIF = padded('\0\0\0\x1cftypavif');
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
  'KTX2 by its extension': [{ extensions: basisu }, dataUri(KTX2), /KHR_texture_basisu/],
  'KTX2 by its extension, in a missing file': [{ extensions: basisu }, 'gone.ktx2', /KHR_texture_basisu/],
  'KTX2 as its own fallback': [{ source: 0, extensions: basisu }, dataUri(KTX2), /KHR_texture_basisu/],
  'KTX2 as a plain source': [{ source: 0 }, 'map.ktx2', /^the image "map.ktx2" is in a format that is not read/],
  'AVIF by its extension': [{ extensions: { EXT_texture_avif: { source: 0 } } }, dataUri(AVIF), /EXT_texture_avif/],
  'AVIF as a plain source': [{ source: 0 }, dataUri(AVIF), /^images\[0\] is in a format that is not read/],
  'an unknown extension': [{ extensions: { ACME_texture: { source: 0 } } }, dataUri(AVIF), /ACME_texture/],
  'no image at all': [{}, dataUri(AVIF), /^textures\[0\] has no image/],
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
      const { material: read, warnings } = await imported(json, {}, { 'map.ktx2': KTX2 });
      t.deepEqual(read, (await imported(square({ material: materialsWith()[index] }))).material);
      t.is(warnings.length, 1, warnings.join('\n'));
      t.regex(warnings[0], expected);
    }
  });
}

test('many images of one format share one warning, whether or not their extension is declared', async (t) => {
  const textures = [0, 1, 2].map((source) => ({ source }));
  const json = square({ material: unlit({ index: 0 }), textures, images: Array(3).fill({ uri: dataUri(KTX2) }) });
  for (const [extensionsUsed, expected] of [
    [[], /^images\[0\] is in a format that is not read, as are 2 more/],
    [['KHR_texture_basisu'], /^the extension KHR_texture_basisu/],
  ]) {
    const { warnings } = await imported({ ...json, extensionsUsed });
    t.is(warnings.length, 1);
    t.regex(warnings[0], expected);
  }
});

test('an image that goes unused is still looked for, as one of the model’s files', async (t) => {
  const json = square({ material: {}, textures: [{ extensions: basisu }], images: [{ uri: 'map.ktx2' }] });
  const file = sceneFile(json, {}, { 'map.ktx2': KTX2 });
  const names = [];
  const locate = (name, from) => names.push(name) && file.files.locate(name, from);
  await run(gltf.read({ ...file, files: { ...file.files, locate } }));
  t.deepEqual(names, ['map.ktx2']);
});

test('a KTX2 texture with a sampler leaves the factor in the picture', async (t) => {
  const maps = { textures: [{ sampler: 0, extensions: basisu }], samplers: [{ wrapS: 33071 }] };
  const { color, warnings } = await shown(
    t,
    square({ material: unlit({ index: 0 }), ...maps, images: [{ uri: dataUri(KTX2) }] }),
  );
  allNear(t, color, FACTOR, 1e-3);
  t.is(warnings.length, 1);
});

test('a fallback image is used where the preferred one cannot be, and only there', async (t) => {
  const [green, blue] = [imageOf(1, [GREEN]), imageOf(1, [BLUE])];
  for (const [extension, image, expected, warned] of [
    ['KHR_texture_basisu', { uri: dataUri(KTX2) }, [0, 0.5, 0], 1],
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
