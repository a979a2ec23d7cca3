import test from 'ava';
import { read } from '../meshes/samples.js';
import { imported, toGlb, withMaterial } from './gltf-samples.js';

const materialOf = async (material, rest) => (await imported(withMaterial(material, rest))).material;

const layers = (given) => ({
  extensions: Object.fromEntries(Object.entries(given).map(([name, fields]) => [`KHR_materials_${name}`, fields])),
});

const COLOR = [1, 0.5, 0.25];
const GLASS = { transmission: { transmissionFactor: 1 } };
const VOLUME = { volume: { thicknessFactor: 1, attenuationDistance: 2, attenuationColor: COLOR } };

/** A material with a map in every slot. `map` is called for each. */
const everything = (map) => ({
  pbrMetallicRoughness: {
    ...{ baseColorFactor: [...COLOR, 0.8], metallicFactor: 0.1, roughnessFactor: 0.2 },
    ...{ baseColorTexture: map('baseColor'), metallicRoughnessTexture: map('metallic') },
  },
  ...{ alphaMode: 'MASK', normalTexture: { ...map('normalMap'), scale: 2 } },
  ...{ emissiveFactor: COLOR, emissiveTexture: map('emission') },
  ...layers({
    anisotropy: { anisotropyStrength: 0.3, anisotropyRotation: Math.PI, anisotropyTexture: map('anisotropy') },
    clearcoat: {
      ...{ clearcoatFactor: 0.4, clearcoatTexture: map('clearcoat') },
      ...{ clearcoatRoughnessFactor: 0.9, clearcoatRoughnessTexture: map('clearcoatRoughness') },
      clearcoatNormalTexture: { ...map('clearcoatNormalMap'), scale: 3 },
    },
    diffuse_transmission: {
      ...{ diffuseTransmissionFactor: 0.5, diffuseTransmissionTexture: map('diffuseTransmission') },
      ...{ diffuseTransmissionColorFactor: COLOR, diffuseTransmissionColorTexture: map('diffuseTransmissionColor') },
    },
    dispersion: { dispersion: 0.625 },
    emissive_strength: { emissiveStrength: 4 },
    ior: { ior: 1.33 },
    iridescence: {
      ...{ iridescenceFactor: 0.6, iridescenceTexture: map('iridescence'), iridescenceIor: 1.8 },
      ...{ iridescenceThicknessMaximum: 700, iridescenceThicknessTexture: map('iridescenceThickness') },
    },
    sheen: {
      ...{ sheenColorFactor: COLOR, sheenColorTexture: map('sheenColor') },
      ...{ sheenRoughnessFactor: 0.7, sheenRoughnessTexture: map('sheenRoughness') },
    },
    specular: {
      ...{ specularFactor: 0.75, specularTexture: map('specular') },
      ...{ specularColorFactor: [5, 1, 0], specularColorTexture: map('specularColor') },
    },
    transmission: { transmissionFactor: 0.25, transmissionTexture: map('transmission') },
    ...VOLUME,
  }),
});

test('every factor reaches the principled material', async (t) => {
  const plain = JSON.parse(
    JSON.stringify(
      everything(() => {}),
      (key, part) => (/Texture$/.test(key) ? undefined : part),
    ),
  );
  const { material, scene, warnings } = await imported(withMaterial(plain));
  t.deepEqual(material, {
    ...{ type: 'principled', baseColor: COLOR, metallic: 0.1, roughness: 0.2, ior: 1.33, transmission: 0.25 },
    ...{ specular: 0.75, specularColor: [5, 1, 0], diffuseTransmission: 0.5, diffuseTransmissionColor: COLOR },
    ...{ clearcoat: 0.4, clearcoatRoughness: 0.9, sheenColor: COLOR, sheenRoughness: 0.7 },
    ...{ anisotropy: 0.3, tangentAngle: 0.5, iridescence: 0.6, iridescenceIor: 1.8, iridescenceThickness: 700 },
    ...{ thin: false, attenuationColor: COLOR, attenuationDistance: 2, dispersion: 0.625 },
    emission: { radiance: [4, 2, 1], twoSided: false },
  });
  t.is(scene.shapes[0].interior, undefined);
  t.deepEqual(warnings, []);
});

test('every map is read from the specification’s channel, in its encoding', async (t) => {
  const amount = (channel, scale) => ({ channel, scale, encoding: 'linear' });
  const color = (scale) => ({ channel: undefined, scale, encoding: 'srgb' });
  const vectors = { type: 'bitmap', channel: undefined, encoding: 'linear' };
  t.like(await materialOf(everything(() => ({ index: 0 }))), {
    ...{ baseColor: color(COLOR), opacity: { ...amount('alpha', 0.8), threshold: 0.5 } },
    ...{ metallic: amount('blue', 0.1), roughness: amount('green', 0.2), normalMap: { map: vectors, strength: 2 } },
    ...{ specular: amount('alpha', 0.75), specularColor: color([5, 1, 0]), transmission: amount('red', 0.25) },
    ...{ diffuseTransmission: amount('alpha', 0.5), diffuseTransmissionColor: color(COLOR) },
    ...{ clearcoat: amount('red', 0.4), clearcoatRoughness: amount('green', 0.9) },
    ...{ clearcoatNormalMap: { map: vectors, strength: 3 }, emission: { radiance: color([4, 2, 1]) } },
    ...{ sheenColor: color(COLOR), sheenRoughness: amount('alpha', 0.7) },
    ...{ anisotropy: amount('blue', 0.3), tangentMap: vectors },
    ...{ iridescence: amount('red', 0.6), iridescenceThickness: { ...amount('green', 600), offset: 100 } },
  });
});

test('every map has its own UV set, transform and sampler, in whatever order extensions are declared', async (t) => {
  const fields = [];
  const material = everything((field) => {
    const index = fields.push(field) - 1;
    // The transform's set overrides the slot's.
    const KHR_texture_transform = { offset: [index, 0], ...(index % 2 === 1 && { texCoord: index + 1 }) };
    return { index, texCoord: index % 2 === 1 ? 0 : index + 1, extensions: { KHR_texture_transform } };
  });
  const wraps = [
    [10497, 'repeat'],
    [33071, 'clamp'],
    [33648, 'mirror'],
  ];
  const json = withMaterial(material, {
    textures: fields.map((_, index) => ({ source: 0, sampler: index % 3 })),
    samplers: wraps.map(([wrapS]) => ({ wrapS })),
  });
  for (const extensionsUsed of [json.extensionsUsed.toSorted(), json.extensionsUsed.toSorted().reverse()]) {
    const { material: native } = await imported({ ...json, extensionsUsed });
    for (const [index, field] of fields.entries()) {
      const { uvSet, uv, wrap } = native[field].map ?? native[field].radiance ?? native[field];
      t.deepEqual([uvSet, uv.matrix[2], wrap], [index + 1, index, wraps[index % 3][1]], field);
    }
  }
});

test('specular-glossiness has an infinite index, and a roughness of 1 − glossiness', async (t) => {
  const model = { diffuseFactor: [1, 0, 0, 1], specularFactor: COLOR, glossinessFactor: 0.75 };
  t.deepEqual(await materialOf({ ...layers({ pbrSpecularGlossiness: model }), doubleSided: true }), {
    ...{ type: 'principled', baseColor: [1, 0, 0], ior: 0, specularColor: COLOR, roughness: 0.25 },
  });
  t.like(await materialOf(layers({ pbrSpecularGlossiness: { ...model, specularGlossinessTexture: { index: 0 } } })), {
    specularColor: { encoding: 'srgb', scale: COLOR },
    roughness: { channel: 'alpha', scale: -0.75, offset: 1 },
  });
});

test('an unlit material has its base colour and alpha, and nothing of its fallback', async (t) => {
  const fallback = { emissiveFactor: COLOR, normalTexture: { index: 0 }, alphaMode: 'BLEND' };
  const pbrMetallicRoughness = { baseColorFactor: [...COLOR, 0.5], roughnessFactor: 0.9 };
  t.deepEqual(await materialOf({ pbrMetallicRoughness, ...fallback, ...layers({ unlit: {} }) }), {
    ...{ type: 'principled', unlit: true, baseColor: COLOR, opacity: 0.5, cullBackFaces: true },
  });
});

test('an unknown alpha mode is opaque, with a warning', async (t) => {
  const pbrMetallicRoughness = { baseColorFactor: [...COLOR, 0.5] };
  const { material, warnings } = await imported(withMaterial({ pbrMetallicRoughness, alphaMode: 'blend' }));
  t.is(material.opacity, undefined);
  t.regex(warnings.join(), /^the alphaMode "blend" is not one of OPAQUE, MASK, BLEND/);
});

test('the backs of single-sided materials are culled, unless they bound a volume', async (t) => {
  const leaf = { diffuse_transmission: { diffuseTransmissionFactor: 1 } };
  const dispersion = { dispersion: { dispersion: 1 } };
  const sheet = { thin: true, cullBackFaces: true, dispersion: undefined, attenuationDistance: undefined };
  for (const [material, expected] of [
    [{}, { cullBackFaces: true }],
    [{ doubleSided: true }, { cullBackFaces: undefined }],
    [layers(VOLUME), { cullBackFaces: true, attenuationDistance: undefined }],
    [layers({ ...GLASS, ...dispersion }), sheet],
    [layers({ ...GLASS, volume: { ...VOLUME.volume, thicknessFactor: 0 } }), sheet],
    [layers(leaf), sheet],
    [layers({ ...GLASS, ...VOLUME }), { thin: false, cullBackFaces: undefined }],
    [layers({ ...leaf, ...VOLUME }), { thin: false, cullBackFaces: undefined }],
    [layers({ ...GLASS, volume: { thicknessFactor: 1 } }), { thin: false, attenuationDistance: undefined }],
  ]) {
    t.like(await materialOf(material), expected, JSON.stringify(material));
  }
});

test('an attenuation distance is in world units, also in a file that is used as one mesh', async (t) => {
  const json = withMaterial(layers({ ...GLASS, ...VOLUME }), { nodes: [{ mesh: 0, scale: [8, 8, 8] }] });
  const { materials, warnings } = await read(toGlb(json), {}, { ownMaterials: true });
  t.is((await imported(json)).material.attenuationDistance, 2);
  t.like(materials[0], { thin: false, attenuationColor: COLOR, attenuationDistance: 2 });
  t.deepEqual(warnings, []);
});
