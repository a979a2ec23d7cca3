// Paths of a packed scene, for tests that call the mutations one at a time.
import { buildBvh, decodeScene, jobOf } from 'lumenflow';
import { MUTATIONS } from '../../dist/domain/scene/integrator.js';
import { packView } from '../../dist/stages/build-bvh/pack-view.js';
import { enums, probeHeap, records } from '../support/probes.js';

export const { Mutation, Arrival, Lobe } = enums;

const STRIDE = records.ChainVertex.size;

const offset = (record, name) => records[record].fields[name][0];

export async function rigOf(scene, integrator = {}) {
  const settings = { ...scene.integrator, type: 'mlt', mutations: [...MUTATIONS], ...integrator };
  const loaded = await decodeScene({ ...scene, integrator: settings });
  const heap = probeHeap();
  const world = buildBvh(loaded, undefined, heap);
  const { kernel } = heap;
  kernel.probeChainView(packView(world, jobOf(world, loaded.scene)), heap.create(records.Task, {}));
  const data = new DataView(heap.memory.buffer);
  const segments = (path) => data.getInt32(path + offset('ChainPath', 'segments'), true);
  const vertexAddress = (path, index) => data.getUint32(path + offset('ChainPath', 'vertices'), true) + index * STRIDE;
  return {
    kernel,
    segments,
    newPath: () => kernel.probeChainPath() >>> 0,
    film: (path, name) => data.getFloat32(path + offset('ChainPath', name), true),
    target: (path) => data.getFloat64(path + offset('ChainPath', 'target'), true),
    edgeLength: (path, index) => data.getFloat32(vertexAddress(path, index) + offset('ChainVertex', 'length'), true),
    vertex(path, index) {
      const at = (name) => vertexAddress(path, index) + offset('ChainVertex', name);
      return {
        position: [0, 4, 8].map((lane) => data.getFloat32(at('position') + lane, true)),
        kind: data.getInt32(at('kind'), true),
        specular: (data.getInt32(at('lobe'), true) & Lobe.Specular) !== 0,
        regular: data.getUint8(at('regular')) !== 0,
        roughness: data.getFloat32(at('roughness'), true),
      };
    },
    /** Fills `path` with one independent path after another. */
    *independentPaths(path, count) {
      for (let key = 0, found = 0; found < count; key++) if (kernel.probeSamplePath(path, key)) yield found++;
    },
  };
}
