import { NodeIO } from '@gltf-transform/core';
import { EXTMeshoptCompression, KHRDracoMeshCompression } from '@gltf-transform/extensions';
import test from 'ava';
import draco from 'draco3dgltf';
import { MeshoptEncoder } from 'meshoptimizer';
import { cornersOf, read } from '../meshes/samples.js';
import { mean, meanColor } from '../support/frames.js';
import { allNear } from '../support/near.js';
import { build, dataUri, imported, toGlb, triangle } from './gltf-samples.js';
import {
  BLUE,
  CENTRE,
  GREEN,
  imageOf,
  matt,
  picture,
  QUARTERS,
  quartersOf,
  RED,
  square,
  textured,
  WHITE,
} from './gltf-square.js';

const everywhere = (values, count = 4) => Array(count).fill(values).flat();
const UNLIT = { KHR_materials_unlit: {} };
const ONE_TEXTURE = { textures: [{ source: 0 }], images: [{ uri: dataUri([1]) }] };

/** The square's image, turned a quarter counter-clockwise: its top is on the left. */
const TURNED = [0, 0, 0, 1, 1, 1, 1, 0];

test('a texture reads the set that it names, or set 0 if the mesh lacks that', async (t) => {
  const attributes = (accessor) => ({ TEXCOORD_1: accessor(2, everywhere([0, 0])), TEXCOORD_2: accessor(2, TURNED) });
  for (const [texCoord, expected] of [
    [2, [GREEN, WHITE, RED, BLUE]],
    [3, [RED, GREEN, BLUE, WHITE]],
    [1e9, [RED, GREEN, BLUE, WHITE]],
  ]) {
    const material = { pbrMetallicRoughness: { baseColorTexture: { index: 0, texCoord } }, extensions: UNLIT };
    const frame = await picture(t, square({ material, attributes, ...textured(QUARTERS) }), { spp: 1 });
    allNear(t, quartersOf(frame), expected, 1e-3, `set ${texCoord}`);
  }
});

test('alpha is the product of the factor, the texture and the vertex colour, and OPAQUE ignores it', async (t) => {
  const attributes = (accessor) => ({ COLOR_0: accessor(4, everywhere([1, 0.5, 0, 0.5])) });
  const maps = textured(imageOf(1, [[...WHITE, 0.8]]));
  const seen = async (alphaMode, alphaCutoff, baseColorTexture) => {
    const pbrMetallicRoughness = { baseColorFactor: [0.5, 1, 1, 0.75], baseColorTexture };
    const material = { pbrMetallicRoughness, alphaMode, alphaCutoff, extensions: UNLIT };
    return meanColor(await picture(t, square({ material, attributes, ...maps }), { spp: 64 }));
  };
  for (const [map, alpha] of [
    [undefined, 0.375],
    [{ index: 0 }, 0.3],
  ]) {
    allNear(t, await seen('OPAQUE', undefined, map), [0.5, 0.5, 0], 1e-3);
    allNear(t, await seen('MASK', alpha - 0.01, map), [0.5, 0.5, 0], 1e-3);
    allNear(t, await seen('MASK', alpha + 0.01, map), 0);
    // Four standard errors of 4,096 samples that are 0 or 0.5.
    allNear(t, await seen('BLEND', undefined, map), [alpha / 2, alpha / 2, 0], 0.016);
  }
});

/** A triangle whose material reads set 1 and the alpha. At each corner, x is also that set's u and the alpha. */
const painted = (accessor, { attributes, ...rest } = {}) => ({
  meshes: triangle(accessor, {
    attributes: {
      TEXCOORD_0: accessor(2, everywhere([0, 0], 3)),
      TEXCOORD_1: accessor(2, Uint16Array.of(0, 0, 65535, 0, 0, 0), { normalized: true }),
      COLOR_0: accessor(4, Uint8Array.of(255, 0, 0, 0, 255, 0, 0, 255, 255, 0, 0, 0), { normalized: true }),
      ...attributes,
    },
    ...{ indices: accessor(1, Uint16Array.of(0, 1, 2)), material: 0, ...rest },
  }),
  materials: [{ alphaMode: 'BLEND', pbrMetallicRoughness: { baseColorTexture: { index: 0, texCoord: 1 } } }],
  ...ONE_TEXTURE,
});

/** The u of set 1 and the alpha, at the corner where x is largest. */
function paintOf({ positions, extraUvs, alphas }) {
  const vertex = positions.indexOf(Math.max(...positions.filter((_, at) => at % 3 === 0))) / 3;
  return [extraUvs[0][2 * vertex], alphas[vertex]];
}

test('further UV sets and alphas pass through quantization, Draco and meshopt', async (t) => {
  await MeshoptEncoder.ready;
  const encoders = { 'draco3d.encoder': await draco.createEncoderModule(), 'meshopt.encoder': MeshoptEncoder };
  for (const Compression of [KHRDracoMeshCompression, EXTMeshoptCompression]) {
    const io = new NodeIO().registerExtensions([Compression]).registerDependencies(encoders);
    const json = build((accessor) =>
      painted(accessor, { attributes: { POSITION: accessor(3, [0, 0, 0, 2, 0, 0, 0, 1, 0]) } }),
    );
    const document = await io.readJSON({ json, resources: {} });
    const [kept, ...spare] = document.getRoot().listBuffers();
    for (const accessor of document.getRoot().listAccessors()) accessor.setBuffer(kept);
    for (const buffer of spare) buffer.dispose();
    document.createExtension(Compression).setRequired(true);
    const glb = await io.writeBinary(document);
    t.true(Buffer.from(glb).includes(`"${Compression.EXTENSION_NAME}":{`));
    allNear(t, paintOf((await imported(glb)).mesh), [1, 1], 1e-3);
  }
});

test('morph targets move further UV sets and alphas, which a skin leaves as they are', async (t) => {
  const json = build((accessor) => ({
    ...painted(accessor, {
      attributes: {
        JOINTS_0: accessor(4, new Uint8Array(12)),
        WEIGHTS_0: accessor(4, everywhere([1, 0, 0, 0], 3)),
      },
      targets: [{ TEXCOORD_1: accessor(2, everywhere([4, 0], 3)), COLOR_0: accessor(4, everywhere([2, 0, 0, -1], 3)) }],
    }),
    nodes: [{ mesh: 0, skin: 0, weights: [0.25] }, { scale: [2, 1, 1] }],
    skins: [{ joints: [1] }],
  }));
  const { mesh } = await imported(json);
  allNear(t, paintOf(mesh), [2, 0.75]);
  t.is(Math.max(...mesh.colors), 1, 'colours are clamped');
});

test('as one mesh, a primitive that lacks an attribute is opaque, reads set 0 and gets tangents', async (t) => {
  const json = build((accessor) => {
    const NORMAL = accessor(3, everywhere([0, 0, 1], 3));
    const first = painted(accessor, { attributes: { NORMAL, TANGENT: accessor(4, everywhere([1, 0, 0, 1], 3)) } });
    const second = triangle(accessor, { attributes: { TEXCOORD_0: accessor(2, [0, 0, 0, 1, 1, 0]) } });
    return { ...first, meshes: [...first.meshes, ...second], nodes: [{ mesh: 0 }, { mesh: 1 }] };
  });
  const { mesh } = await read(toGlb(json));
  allNear(t, cornersOf(mesh, 'alphas'), [0, 1, 0, 1, 1, 1]);
  allNear(t, cornersOf({ ...mesh, uvs: mesh.extraUvs[0] }, 'uvs'), [0, 1, 1, 1, 0, 1, 0, 1, 0, 0, 1, 1]);
  allNear(t, cornersOf(mesh, 'tangents'), [everywhere([1, 0, 0, 1], 3), everywhere([0, 1, 0, 1], 3)]);
});

test('a normal map leans towards the top of its image, on any UV set, turned or mirrored', async (t) => {
  const leaning = textured(imageOf(1, [[0.5, 0.8, 0.9]]));
  const fromLeft = { rotation: [0, -Math.sin(Math.PI / 8), 0, Math.cos(Math.PI / 8)] };
  const lights = [{ type: 'directional', intensity: Math.PI }];
  const set = (uvs, more) => (accessor) => ({
    TEXCOORD_1: accessor(2, uvs),
    ...Object.fromEntries(
      Object.entries(more ?? {}).map(([name, each]) => [name, accessor(each.length, everywhere(each))]),
    ),
  });
  const NORMAL = [0, 0, 1];
  const turn = { KHR_texture_transform: { rotation: -Math.PI / 2 } };
  for (const [name, attributes, normalTexture, node] of [
    ['flat', set(TURNED), { texCoord: 1 }],
    ['smooth', set(TURNED, { NORMAL }), { texCoord: 1 }],
    ['given tangents', set(TURNED, { NORMAL, TANGENT: [0, 1, 0, 1] }), { texCoord: 1 }],
    ['mirrored set', set([1, 0, 1, 1, 0, 1, 0, 0], { NORMAL }), { texCoord: 1 }],
    ['mirrored node', set(TURNED, { NORMAL }), { texCoord: 1 }, { scale: [1, -1, 1] }],
    ['transform', set(TURNED, { NORMAL }), { extensions: turn }],
  ]) {
    const material = { ...matt(WHITE), normalTexture: { index: 0, ...normalTexture } };
    const json = square({ material, lights, lightNode: fromLeft, attributes, node, ...leaning });
    allNear(t, mean(await picture(t, json, { ...CENTRE, spp: 4 })), (0.6 + 0.8) * Math.SQRT1_2, 0.03, name);
  }
});

test('anisotropy widens a highlight along its map’s set, turned counter-clockwise by its rotation', async (t) => {
  const attributes = (accessor) => ({ TEXCOORD_1: accessor(2, TURNED) });
  const alongU = textured(imageOf(1, [[1, 0.5, 1]]));
  const anisotropy = { anisotropyStrength: 0.8, anisotropyRotation: Math.PI / 4 };
  const seen = async (texCoord, side) => {
    const extensions = { KHR_materials_anisotropy: { ...anisotropy, anisotropyTexture: { index: 0, texCoord } } };
    const material = { pbrMetallicRoughness: { roughnessFactor: 0.2 }, extensions };
    const lamp = { lights: [{ type: 'point' }], lightNode: { translation: [side, 1, 2] } };
    return mean(await picture(t, square({ material, attributes, ...lamp, ...alongU }), { ...CENTRE, spp: 1 }));
  };
  // On set 0 the tangent ends up pointing to the upper right, and on set 1 to the upper left.
  t.true((await seen(0, 1)) > 10 * (await seen(0, -1)));
  t.true((await seen(1, -1)) > 10 * (await seen(1, 1)));
});

/** Two triangles in the plane z = 0 that meet along x = 0, with no vertex in common. */
const roof = (uvs, material) =>
  build((accessor) => {
    const POSITION = accessor(3, [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, -1, 0, 0]);
    const attributes = { POSITION, NORMAL: accessor(3, everywhere([0, 0, 1], 6)), TEXCOORD_0: accessor(2, uvs) };
    return { meshes: triangle(accessor, { attributes, material: 0 }), materials: [material], ...ONE_TEXTURE };
  });

test('computed tangents are smooth across an edge, but not across a mirror in the texture', async (t) => {
  const brushed = { extensions: { KHR_materials_anisotropy: { anisotropyStrength: 1 } } };
  for (const material of [brushed, { normalTexture: { index: 0 } }]) {
    const atOrigin = async (uvs) =>
      cornersOf((await imported(roof(uvs, material))).mesh, 'tangents').map(([first]) => first);
    // The lines of constant v rise at 45° on the right, and fall at 45° on the left.
    allNear(t, await atOrigin([0, 1, 1, 2, 0, 0, 0, 1, 0, 0, -1, 2]), everywhere([1, 0, 0, 1], 2));
    allNear(t, await atOrigin([0, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1, 1]), [1, 0, 0, 1, -1, 0, 0, -1]);
  }
  t.is((await imported(roof(everywhere([0, 0], 6), {}))).mesh.tangents, undefined);
});
