import { NodeIO } from '@gltf-transform/core';
import { KHRDracoMeshCompression } from '@gltf-transform/extensions';
import test from 'ava';
import draco from 'draco3dgltf';
import { gltf } from '../../dist/formats/scenes/gltf/gltf.js';
import { run } from '../loading/support.js';
import { read } from '../meshes/samples.js';
import { lumenflow } from '../support/command.js';
import { allNear } from '../support/near.js';
import { build, dataUri, imported, sceneFile, toGlb, triangle } from './gltf-samples.js';
import { saved } from './gltf-square.js';

const many = (count, entry) => Array(count).fill(entry);
const meshOf = (...primitives) => ({ meshes: [{ primitives }] });
const instanced = (TRANSLATION) => ({
  mesh: 0,
  extensions: { EXT_mesh_gpu_instancing: { attributes: { TRANSLATION } } },
});

/** An accessor without a buffer view, all of whose elements are 0. */
const zeros = (accessor, width, count, more) => accessor(width, [], { bufferView: undefined, count, ...more });

/** A primitive of 10,000 triangles, in 360 kB. */
const heavy = (accessor) => ({ attributes: { POSITION: accessor(3, new Float32Array(90_000)) } });

const playing = (path, input, output) => ({
  animations: [{ channels: [{ sampler: 0, target: { node: 0, path } }], samplers: [{ input, output }] }],
});

/** Small files that call for gigabytes, and the place that the error must name. */
const OVERSIZED = {
  'positions without a view': [
    (accessor) => meshOf({ attributes: { POSITION: zeros(accessor, 3, 117e6) } }),
    /accessors\[0\]: its 117000000 elements/,
  ],
  'indices without a view': [
    (accessor) => ({ meshes: triangle(accessor, { indices: zeros(accessor, 1, 6e7, { componentType: 5121 }) }) }),
    /meshes\[0\].primitives\[0\]: its 20000000 triangles/,
  ],
  'a sparse accessor': [
    (accessor) => {
      const indices = { bufferView: accessor(1, Uint8Array.of(0)), componentType: 5121 };
      const sparse = { count: 1, indices, values: { bufferView: accessor(3, [1, 2, 3]) } };
      return meshOf({ attributes: { POSITION: zeros(accessor, 3, 9e7, { sparse }) } });
    },
    /accessors\[2\]: its 90000000 elements/,
  ],
  'primitives that share an accessor': [
    (accessor) => meshOf(...many(3000, heavy(accessor))),
    /primitives\[\d+\]: its 10000 triangles/,
  ],
  'accessors that overlap in one view': [
    (accessor) => {
      const bufferView = heavy(accessor).attributes.POSITION;
      const overlapping = (_, at) => zeros(accessor, 3, 27_000, { bufferView, byteOffset: 4 * at });
      return meshOf(...Array.from({ length: 3000 }, overlapping).map((POSITION) => ({ attributes: { POSITION } })));
    },
    /(accessors|primitives)\[\d+\]: its/,
  ],
  'morph targets that share an accessor': [
    (accessor) => ({
      ...meshOf({ ...heavy(accessor), targets: many(9000, { POSITION: 0 }) }),
      nodes: [{ mesh: 0, weights: many(9000, 1) }],
    }),
    /primitives\[0\]: its 10000 triangles/,
  ],
  'a mesh in many poses': [
    (accessor) => ({
      ...meshOf({ ...heavy(accessor), targets: [{ POSITION: 0 }] }),
      nodes: Array.from({ length: 3000 }, (_, weight) => ({ mesh: 0, weights: [weight] })),
    }),
    /primitives\[0\]: its 10000 triangles/,
  ],
  'instances without a view': [
    (accessor) => ({ meshes: triangle(accessor), nodes: [instanced(zeros(accessor, 3, 1e7))] }),
    /nodes\[0\]: its 10000000 instances/,
  ],
  'nodes that share their instances': [
    (accessor) => ({ meshes: triangle(accessor), nodes: many(900, instanced(accessor(3, new Float32Array(9000)))) }),
    /nodes\[\d+\]: its 3000 instances/,
  ],
  'instances of a mesh that emits': [
    (accessor) => ({
      ...meshOf({ ...heavy(accessor), material: 0 }),
      materials: [{ emissiveFactor: [1, 1, 1] }],
      nodes: many(500, { mesh: 0 }),
    }),
    /primitives\[0\]: 500 copies of its 10000 triangles/,
  ],
  'instances of many polished parts': [
    (accessor) => ({
      ...meshOf(...many(1000, triangle(accessor, { material: 0 })[0].primitives[0])),
      materials: [{ pbrMetallicRoughness: { roughnessFactor: 0 } }],
      nodes: many(5000, { mesh: 0 }),
    }),
    /primitives\[\d+\]: 5000 copies/,
  ],
  'animation keys without a view': [
    (accessor) => ({
      meshes: triangle(accessor),
      ...playing('scale', zeros(accessor, 1, 1e8), zeros(accessor, 3, 1e8)),
    }),
    /accessors\[1\]: its 100000000 elements/,
  ],
  'one key of very many weights': [
    (accessor) => ({ meshes: triangle(accessor), ...playing('weights', accessor(1, [0]), zeros(accessor, 1, 5e7)) }),
    /animations\[0\].channels\[0\]: its 50000000 values/,
  ],
  'empty materials': [
    (accessor) => ({ meshes: triangle(accessor), materials: many(1e5, {}) }),
    /materials: its 100000/,
  ],
};

const LIMIT = /bring the memory needed to \d+ MiB, and the limit for a file of \d+ bytes is \d+ MiB/;

for (const [name, [describe, place]] of Object.entries(OVERSIZED)) {
  test.serial(`refused before it is allocated: ${name}`, async (t) => {
    const file = toGlb(build(describe));
    const before = process.resourceUsage().maxRSS;
    const { message } = await t.throwsAsync(imported(file, { time: '0' }), { name: 'InputError', message: place });
    t.regex(message, LIMIT);
    t.true(process.resourceUsage().maxRSS - before < 200_000, 'the peak grew by 200 MB or more');
  });
}

test('the command refuses with exit 2, and names the file, the place and the cause', async (t) => {
  const file = saved(t, JSON.stringify(build(OVERSIZED['positions without a view'][0]), null, 1), 'small.gltf');
  const { code, stderr } = await lumenflow(['render', file, '-o', `${file}.png`]);
  t.is(code, 2);
  t.regex(stderr, /small.gltf:\d+:\d+: accessors\[0\]: its 117000000 elements bring the memory needed to 1339 MiB/);
});

test('as one mesh, each instance counts', async (t) => {
  const file = toGlb(build((accessor) => ({ ...meshOf(heavy(accessor)), nodes: many(3000, { mesh: 0 }) })));
  t.is((await imported(file)).scene.shapes.length, 3000);
  await t.throwsAsync(read(file), { message: /3000 copies of its 10000 triangles/ });
});

test('the limit grows with the file, and the parameter "memory" replaces it', async (t) => {
  const json = build((accessor) => meshOf({ attributes: { POSITION: zeros(accessor, 3, 4.5e6) } }));
  const trianglesOf = async (...source) => (await imported(...source)).mesh.indices.length / 3;
  const others = { 'big.bin': new Uint8Array(2 ** 20) };
  const naming = (times, byteLength) => ({ ...json, buffers: many(times, { uri: 'big.bin', byteLength }) });
  await t.throwsAsync(imported(json), { message: LIMIT });
  t.is(await trianglesOf(naming(1, 2 ** 20), {}, others), 1.5e6);
  t.is(await trianglesOf(json, { memory: '400' }), 1.5e6);
  await t.throwsAsync(imported(json, { memory: 'all' }), { message: /"memory" must be a number of MiB/ });
  // A file counts once and at its real size, however often it is named and whatever length is claimed.
  await t.throwsAsync(imported(naming(500, 4e9), {}, { 'big.bin': new Uint8Array(2 ** 12) }), { message: LIMIT });
});

test('no parameter lifts the limit on triangles', async (t) => {
  const json = build((accessor) => meshOf(...many(2, { attributes: { POSITION: zeros(accessor, 3, 9e7) } })));
  await t.throwsAsync(imported(json, { memory: '1e6' }), { message: /triangles to 60000000; the limit is 40000000/ });
});

test('data that nothing shows costs nothing', async (t) => {
  const json = build((accessor) => ({
    meshes: triangle(accessor, { targets: many(50, 0).map(() => ({ POSITION: zeros(accessor, 3, 1e8) })) }),
  }));
  t.is((await imported(json)).mesh.indices.length, 3);
});

test('interleaved, unaligned and sparse elements are read', async (t) => {
  const floats = (...values) => Buffer.from(Float32Array.from(values).buffer);
  const bytes = Buffer.concat([Buffer.of(2), floats(7, 8, 9), floats(-1, 1, 2, 3, -1, 4, 5, 6, -1, 0, 0, 0)]);
  const sparse = {
    count: 1,
    indices: { bufferView: 0, componentType: 5121 },
    values: { bufferView: 0, byteOffset: 1 },
  };
  const json = {
    ...build(() => meshOf({ attributes: { POSITION: 0 } })),
    buffers: [{ uri: dataUri(bytes), byteLength: 61 }],
    bufferViews: [
      { buffer: 0, byteLength: 13 },
      { buffer: 0, byteOffset: 13, byteLength: 48, byteStride: 16 },
    ],
    accessors: [{ bufferView: 1, byteOffset: 4, componentType: 5126, type: 'VEC3', count: 3, sparse }],
  };
  allNear(t, (await imported(json)).mesh.positions, [1, 2, 3, 4, 5, 6, 7, 8, 9], 0);
  sparse.count = 4;
  await t.throwsAsync(imported(json), { message: /accessors\[0\].sparse.count: is 4/ });
});

test('a meshopt count that its data cannot hold is refused', async (t) => {
  for (const [mode, byteStride] of [
    ['ATTRIBUTES', 12],
    ['TRIANGLES', 4],
    ['INDICES', 4],
  ]) {
    const json = build((accessor) => ({ meshes: triangle(accessor) }));
    json.bufferViews[0].extensions = {
      EXT_meshopt_compression: { buffer: 0, byteLength: 36, byteStride, count: 3e6, mode },
    };
    await t.throwsAsync(imported(json), { message: /bufferViews\[0\]: claims 3000000 elements, which 36 bytes/ });
  }
});

/** A flat grid of 2 · 100² triangles, compressed: its `json` and its `resources`. */
async function dracoGrid() {
  const cells = Array.from({ length: 100 * 100 }, (_, cell) => cell + Math.floor(cell / 100));
  const source = build((accessor) => {
    const POSITION = accessor(
      3,
      many(101 * 101, 0).flatMap((_, at) => [at % 101, Math.floor(at / 101), 0]),
    );
    const corners = cells.flatMap((at) => [at, at + 1, at + 102, at, at + 102, at + 101]);
    return meshOf({ attributes: { POSITION }, indices: accessor(1, Uint32Array.from(corners)) });
  });
  const io = new NodeIO().registerExtensions([KHRDracoMeshCompression]);
  io.registerDependencies({ 'draco3d.encoder': await draco.createEncoderModule() });
  const document = await io.readJSON({ json: source, resources: {} });
  document.createExtension(KHRDracoMeshCompression).setRequired(true);
  return io.writeJSON(document);
}

test('Draco data is held to the counts of its accessors, and those to the limit', async (t) => {
  const { json, resources } = await dracoGrid();
  const counted = (count) => ({ ...json, accessors: json.accessors.map((accessor) => ({ ...accessor, count })) });
  t.is((await imported(json, {}, resources)).mesh.indices.length, 60_000);
  const place = 'meshes\\[0\\].primitives\\[0\\].extensions.KHR_draco_mesh_compression';
  await t.throwsAsync(imported(counted(3), {}, resources), { message: RegExp(`${place}: .* more than the counts`) });
  await t.throwsAsync(imported(counted(9e7), {}, resources), { message: RegExp(`${place}: its 30000000 triangles`) });
});

test.serial('the counts inside a Draco stream cannot fill the memory', async (t) => {
  // After the header of an Edgebreaker mesh come 2²⁵ vertices, 2²⁶ faces and as many symbols, seven bits to a byte.
  const [vertices, faces] = [16, 32].map((top) => [128, 128, 128, top]);
  const stream = [...Buffer.from('DRACO'), 2, 2, 1, 1, 0, 0, 0, ...vertices, ...faces, 0, ...faces, ...many(40, 0)];
  const json = build((accessor) => {
    const own = { bufferView: accessor(1, Uint8Array.from(stream)), attributes: { POSITION: 0 } };
    return meshOf({ attributes: { POSITION: zeros(accessor, 3, 3) }, extensions: { KHR_draco_mesh_compression: own } });
  });
  const before = process.resourceUsage().maxRSS;
  await t.throwsAsync(run(gltf.read(sceneFile(json))), { message: /KHR_draco_mesh_compression: is damaged/ });
  t.true(process.resourceUsage().maxRSS - before < 200_000, 'the peak grew by 200 MB or more');
});
