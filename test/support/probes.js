import { readFileSync } from 'node:fs';
import { IDENTITY } from '../../dist/domain/matrix.js';
import { scene as sceneCodec } from '../../dist/domain/scene/scene.js';
import { Heap } from '../../dist/runtime/heap.js';
import { createPacking } from '../../dist/runtime/packing.js';

const built = (name) => readFileSync(new URL(`../../build/${name}`, import.meta.url));
const module = new WebAssembly.Module(built('probes.wasm'));

/** Layouts and enums of the kernel and of test/probes. */
export const { records, enums } = JSON.parse(built('probes.json'));

/** A heap whose kernel also exports the functions in test/probes. */
export const probeHeap = () => new Heap({ module });

export function decoded(codec, input) {
  const result = codec.decode(input);
  if (result._tag === 'Left') throw new Error(result.left.map(({ message }) => message).join('\n'));
  return result.right;
}

/** For packing parts of a scene by hand. `assets` may hold `meshes`, `bitmaps` and `grids`, as objects by key. */
export function probePacking(scene = {}, assets = {}) {
  const mapOf = (name) => new Map(Object.entries(assets[name] ?? {}));
  const loaded = {
    scene: decoded(sceneCodec, scene),
    meshes: mapOf('meshes'),
    bitmaps: mapOf('bitmaps'),
    grids: mapOf('grids'),
  };
  return createPacking({ heap: probeHeap(), loaded, warn: () => {}, toKernel: IDENTITY, unit: 1 });
}
