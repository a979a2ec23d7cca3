import { gltf } from '../../dist/formats/scenes/gltf/gltf.js';
import { memoryFiles } from '../loading/memory-files.js';
import { run } from '../loading/support.js';

const COMPONENT_TYPES = {
  Uint8Array: 5121,
  Int16Array: 5122,
  Uint16Array: 5123,
  Uint32Array: 5125,
  Float32Array: 5126,
};

export const dataUri = (bytes) => `data:application/octet-stream;base64,${Buffer.from(bytes).toString('base64')}`;

/** A glTF file's JSON. `describe` gets a function that stores numbers and returns their accessor's index. */
export function build(describe) {
  const [buffers, bufferViews, accessors] = [[], [], []];
  function accessor(width, numbers, extra = {}) {
    const values = Array.isArray(numbers) ? Float32Array.from(numbers) : numbers;
    const { byteLength } = values;
    const bufferView = bufferViews.push({ buffer: buffers.length, byteLength }) - 1;
    buffers.push({ uri: dataUri(values.buffer), byteLength });
    const type = { 1: 'SCALAR', 16: 'MAT4' }[width] ?? `VEC${width}`;
    const componentType = COMPONENT_TYPES[values.constructor.name];
    return accessors.push({ bufferView, type, componentType, count: values.length / width, ...extra }) - 1;
  }
  const json = { nodes: [{ mesh: 0 }], ...describe(accessor) };
  const extensionsUsed = [...new Set(JSON.stringify(json).match(/(KHR|EXT)_\w+/g))];
  return { asset: { version: '2.0' }, extensionsUsed, ...json, buffers, bufferViews, accessors };
}

/** One triangle that faces +Z, with the primitive's further fields. */
export const triangle = (accessor, { attributes, ...rest } = {}) => [
  { primitives: [{ attributes: { POSITION: accessor(3, [0, 0, 0, 1, 0, 0, 0, 1, 0]), ...attributes }, ...rest }] },
];

/** A triangle of the material, in a file that has one texture, whose image is never decoded. */
export const withMaterial = (material, rest) =>
  build((accessor) => ({
    meshes: triangle(accessor, { material: 0 }),
    materials: [material],
    textures: [{ source: 0 }],
    images: [{ uri: dataUri([1]) }],
    ...rest,
  }));

export function toGlb(json) {
  const text = JSON.stringify(json);
  const chunk = Buffer.from(text.padEnd(4 * Math.ceil(text.length / 4)));
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  return Buffer.concat([Buffer.from('glTF'), words(2, 20 + chunk.length, chunk.length), Buffer.from('JSON'), chunk]);
}

export function sceneFile(content, parameters = {}, others = {}) {
  const warnings = [];
  const files = memoryFiles({ model: ArrayBuffer.isView(content) ? content : JSON.stringify(content), ...others });
  return { path: 'model', files, parameters, warnings, warn: ({ message }) => warnings.push(message) };
}

/** The imported scene, with its first mesh and its first material at hand. */
export async function imported(...source) {
  const file = sceneFile(...source);
  const { scene, embedded } = await run(gltf.read(file));
  const meshes = [...embedded.values()].filter((entry) => entry.positions);
  return { scene, meshes, mesh: meshes[0], material: Object.values(scene.materials)[0], warnings: file.warnings };
}
