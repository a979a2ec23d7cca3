import { NodeIO } from '@gltf-transform/core';
import { EXTMeshoptCompression, KHRDracoMeshCompression } from '@gltf-transform/extensions';
import test from 'ava';
import draco from 'draco3dgltf';
import fc from 'fast-check';
import { MeshoptEncoder } from 'meshoptimizer';
import { transformPoint } from '../../dist/domain/matrix.js';
import { gltf } from '../../dist/formats/scenes/gltf/gltf.js';
import { run } from '../loading/support.js';
import { isClear, isSound, mutationsOf } from '../meshes/mutations.js';
import { areaOf, cornersOf, read, windingsOf } from '../meshes/samples.js';
import { allNear } from '../support/near.js';
import { build, imported, sceneFile, toGlb, triangle, withMaterial } from './gltf-samples.js';

const QUARTER_TURN = [0, 0, Math.SQRT1_2, Math.SQRT1_2];
const placed = ({ transform }, point) => transformPoint(transform.matrix, point);
const withNodes = (nodes, rest) => build((accessor) => ({ meshes: triangle(accessor), nodes, ...rest }));

test('nodes scale, turn and move, inside their parents, and a matrix keeps its shear', async (t) => {
  const shear = [1, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0, 0, 7, 1];
  const child = { mesh: 0, scale: [2, 1, 1], rotation: QUARTER_TURN, translation: [1, 0, 0] };
  const { scene } = await imported(toGlb(withNodes([{ matrix: shear, children: [1] }, child])));
  allNear(t, placed(scene.shapes[0], [1, 0, 0]), [3, 2, 7]);
});

test('a mesh that nodes or GPU instances share is one prototype', async (t) => {
  const json = build((accessor) => {
    const attributes = { TRANSLATION: accessor(3, [0, 1, 0, 0, 2, 0]) };
    const many = { mesh: 0, translation: [5, 0, 0], extensions: { EXT_mesh_gpu_instancing: { attributes } } };
    return { meshes: triangle(accessor), nodes: [{ mesh: 0 }, many] };
  });
  const { scene, meshes } = await imported(json);
  t.is(meshes.length, 1);
  t.true(scene.shapes.every(({ type, of }) => type === 'instance' && scene.prototypes[of].length === 1));
  const origins = scene.shapes.map((shape) => placed(shape, [0, 0, 0]));
  allNear(t, origins, [0, 0, 0, 5, 1, 0, 5, 2, 0]);
});

test('as one mesh, a mirrored node keeps its front', async (t) => {
  const { mesh } = await read(toGlb(withNodes([{ mesh: 0 }, { mesh: 0, scale: [-2, 1, 1] }])));
  allNear(t, windingsOf(mesh), [0, 0, 1, 0, 0, 2]);
  t.is(Math.min(...mesh.positions), -2);
});

test('strips and fans face one way, and lines are a warning', async (t) => {
  const json = build((accessor) => {
    const attributes = { POSITION: accessor(3, [0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0]) };
    const fan = { attributes, mode: 6, indices: accessor(1, Uint8Array.of(0, 1, 3, 2)) };
    return { meshes: [{ primitives: [{ attributes, mode: 5 }, fan, { attributes, mode: 1 }] }] };
  });
  const { meshes, warnings } = await imported(json);
  allNear(t, meshes.map(windingsOf), Array(4).fill([0, 0, 1]));
  t.regex(warnings.join(), /^points and lines/);
});

for (const Compression of [KHRDracoMeshCompression, EXTMeshoptCompression]) {
  test(`${Compression.EXTENSION_NAME} is unpacked`, async (t) => {
    await MeshoptEncoder.ready;
    const encoders = { 'draco3d.encoder': await draco.createEncoderModule(), 'meshopt.encoder': MeshoptEncoder };
    const io = new NodeIO().registerExtensions([Compression]).registerDependencies(encoders);
    const json = build((accessor) => ({
      meshes: triangle(accessor, { indices: accessor(1, Uint16Array.of(0, 1, 2)) }),
    }));
    const document = await io.readJSON({ json, resources: {} });
    const [kept, spare] = document.getRoot().listBuffers();
    for (const accessor of document.getRoot().listAccessors()) accessor.setBuffer(kept);
    spare.dispose();
    document.createExtension(Compression).setRequired(true);
    const glb = await io.writeBinary(document);
    t.true(Buffer.from(glb).includes(`"${Compression.EXTENSION_NAME}":{`));
    allNear(t, windingsOf((await imported(glb)).mesh), [0, 0, 1], 1e-3);
    const holds = (bytes) => imported(bytes).then(({ meshes }) => meshes.every(isSound), isClear);
    await fc.assert(fc.asyncProperty(mutationsOf(glb), holds), { seed: 4, numRuns: 50 });
  });
}

const animated = (path, interpolation, width, values) =>
  build((accessor) => ({
    meshes: triangle(accessor, { targets: [{ POSITION: accessor(3, [0, 0, 0, 4, 0, 0, 0, 0, 0]) }] }),
    nodes: [{ mesh: 0, weights: [0.25] }],
    animations: [
      {
        channels: [{ sampler: 0, target: { node: 0, path } }],
        samplers: [{ input: accessor(1, [1, 3]), output: accessor(width, values), interpolation }],
      },
    ],
  }));

test('animations are sampled at the given time', async (t) => {
  const at = async (json, time) => placed((await imported(json, { time })).scene.shapes[0], [1, 0, 0]);
  const line = animated('translation', 'LINEAR', 3, [0, 2, 0, 0, 6, 0]);
  const heights = await Promise.all([undefined, '0', '1.5', '9'].map(async (time) => (await at(line, time))[1]));
  allNear(t, heights, [0, 2, 3, 6]);
  allNear(t, await at(animated('translation', 'STEP', 3, [0, 2, 0, 0, 6, 0]), '2.9'), [1, 2, 0]);
  // y = t³, whose slopes at 1 and 3 are 3 and 27.
  const cubic = [0, 1, 3, 27, 27, 0].flatMap((y) => [0, y, 0]);
  allNear(t, await at(animated('translation', 'CUBICSPLINE', 3, cubic), '1.5'), [1, 1.5 ** 3, 0]);
  const turn = animated('rotation', 'LINEAR', 4, [0, 0, 0, -1, ...QUARTER_TURN]);
  allNear(t, await at(turn, '1.5'), [Math.cos(Math.PI / 8), Math.sin(Math.PI / 8), 0]);
  t.is((await run(gltf.read(sceneFile(line)))).duration, 3);
  await t.throwsAsync(imported(line, { animation: 'run' }), { message: 'model: has no animation "run"; it has 0' });
});

test('morph targets take the node’s weights, or the animation’s', async (t) => {
  const json = animated('weights', 'LINEAR', 1, [0, 1]);
  t.is(areaOf((await imported(json)).mesh), 1);
  t.is(areaOf((await imported(json, { time: '2' })).mesh), 1.5);
});

test('joints move a skinned mesh, and its own node does not', async (t) => {
  const unbind = (x) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -x, 0, 0, 1];
  const json = build((accessor) => ({
    meshes: triangle(accessor, {
      attributes: {
        JOINTS_0: accessor(4, Uint8Array.of(0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0)),
        WEIGHTS_0: accessor(4, [1, 0, 0, 0, 1, 0, 0, 0, 0.5, 0.5, 0, 0]),
      },
    }),
    nodes: [{ mesh: 0, skin: 0, translation: [9, 9, 9] }, {}, { translation: [1, 0, 2] }],
    skins: [{ joints: [1, 2], inverseBindMatrices: accessor(16, [...unbind(0), ...unbind(1)]) }],
  }));
  const { scene, mesh } = await imported(json);
  const corners = cornersOf(mesh)[0].map((corner) => placed(scene.shapes[0], corner));
  allNear(t, corners, [0, 0, 0, 1, 0, 2, 0, 1, 1]);
});

test('a texture transform gives the specification’s coordinates', async (t) => {
  const KHR_texture_transform = { offset: [0.1, 0.2], rotation: Math.PI / 2, scale: [2, 3] };
  const baseColorTexture = { index: 0, extensions: { KHR_texture_transform } };
  const { material } = await imported(withMaterial({ pbrMetallicRoughness: { baseColorTexture } }));
  const [a, b, c, d, e, f] = material.baseColor.uv.matrix;
  const [u, v] = [0.3, 0.4];
  allNear(t, [a * u + b * (1 - v) + c, 1 - (d * u + e * (1 - v) + f)], [0.1 + 3 * v, 0.2 - 2 * u]);
});

test('a missing image is a warning, and a missing buffer an error', async (t) => {
  const textured = (uri) =>
    withMaterial({ pbrMetallicRoughness: { baseColorTexture: { index: 0 } } }, { images: [{ uri }] });
  t.is((await imported(textured('caf%C3%A9%201.png'), {}, { 'café 1.png': '' })).material.baseColor.file, 'café 1.png');
  const { material, warnings } = await imported(textured('gone.png'));
  t.deepEqual(material.baseColor, [1, 1, 1]);
  t.regex(warnings.join(), /cannot find the image "gone.png"/);
  const json = { ...withNodes([]), buffers: [{ uri: 'gone.bin', byteLength: 36 }] };
  await t.throwsAsync(imported(json), { message: /^model:1:\d+: buffers\[0\].uri: cannot find "gone.bin"/ });
});

test('a light has its node’s place, and a range that the node does not scale', async (t) => {
  const spot = { type: 'spot', intensity: 2, range: 5, color: [1, 0, 0], spot: { outerConeAngle: Math.PI / 6 } };
  const node = { translation: [1, 2, 3], scale: [2, 2, 2], extensions: { KHR_lights_punctual: { light: 0 } } };
  const { scene } = await imported(withNodes([node], { extensions: { KHR_lights_punctual: { lights: [spot] } } }));
  const [light, ...others] = scene.lights;
  allNear(t, [light.position, light.direction, light.intensity, light.angle], [1, 2, 3, 0, 0, -1, 2, 0, 0, 30]);
  t.is(light.range, 5);
  t.deepEqual(others, []);
});

test('broken structure is named before anything is allocated', async (t) => {
  const fails = (json, message) => t.throwsAsync(imported(json), { name: 'InputError', message });
  const valid = withNodes([{ mesh: 0 }]);
  const counted = (count) => ({ ...valid, accessors: [{ ...valid.accessors[0], count }] });
  await fails(withNodes([{ mesh: 3 }]), /nodes\[0\].mesh: is 3, but "meshes" has 1/);
  await fails(withNodes([{ children: [1] }, { children: [0] }]), /is its own ancestor/);
  await fails(counted(1e7), /accessors\[0\]: needs 120000000 bytes, but its data has 36/);
  await fails(counted(1e12), /accessors\[0\].count/);
  await fails({ ...valid, asset: { version: '1.0' } }, /only glTF 2/);
  await fails(withMaterial({ normalTexture: { index: 0, texCoord: -1 } }), /normalTexture.texCoord: must be a whole/);
  await fails(withMaterial({ emissiveFactor: [1, null, 1] }), /materials\[0\].emissiveFactor: must list numbers/);
  await fails(toGlb(valid).subarray(0, 99), /cut off/);
});

test('with any value replaced, a file gives sound meshes or a clear error', async (t) => {
  const valid = animated('weights', 'LINEAR', 1, [0, 1]);
  const size = JSON.stringify(valid).split(/[:,[]/).length;
  const replacement = fc.constantFrom(-1, 0, 1, 2, 0.5, 1e9, 1e300, null, undefined, 'x', [], [0], {});
  const holds = (target, value) => {
    let seen = 0;
    const text = JSON.stringify(valid, (key, old) => (key !== '' && seen++ === target ? value : old));
    return imported(Buffer.from(text), { time: '2' }).then(({ meshes }) => meshes.every(isSound), isClear);
  };
  await t.notThrowsAsync(fc.assert(fc.asyncProperty(fc.nat(size), replacement, holds), { seed: 4, numRuns: 400 }));
});

test('an extension that the file forgets to declare is read, or gets its warning', async (t) => {
  const extensions = { KHR_materials_ior: { ior: 1.25 }, ACME_fur: {} };
  const json = withMaterial({ extensions, extras: { extensions: { MINE: {} } } });
  const { material, warnings } = await imported({ ...json, extensionsUsed: undefined });
  t.is(material.ior, 1.25);
  t.deepEqual(warnings, ['the extension ACME_fur is not supported; the model is rendered without it']);
});

test('a layer on a material that is not metallic-roughness is a warning', async (t) => {
  const extensions = { KHR_materials_pbrSpecularGlossiness: {}, KHR_materials_clearcoat: { clearcoatFactor: 1 } };
  t.regex((await imported(withMaterial({ extensions }))).warnings.join(), /^KHR_materials_clearcoat is left out[^,]*$/);
});

test('the parameter variant chooses among a file’s sets of materials', async (t) => {
  const extensions = { KHR_materials_variants: { mappings: [{ material: 1, variants: [1] }] } };
  const json = build((accessor) => ({
    meshes: triangle(accessor, { material: 0, extensions }),
    materials: [{ name: 'plain' }, { name: 'dark' }],
    extensions: { KHR_materials_variants: { variants: [{ name: 'day' }, { name: 'night' }] } },
  }));
  const worn = async (parameters) => (await imported(json, parameters)).scene.shapes[0].material;
  t.is(await worn({}), 'plain');
  t.is(await worn({ variant: 'day' }), 'plain');
  t.is(await worn({ variant: 'night' }), 'dark');
  await t.throwsAsync(worn({ variant: 'dusk' }), { message: /has no variant "dusk"; it has day, night/ });
});
