// Paths of a packed scene, for tests that call the mutations one at a time.
import { buildBvh, decodeScene, jobOf } from 'lumenflow';
import { MUTATIONS } from '../../dist/domain/scene/integrator.js';
import { packView } from '../../dist/stages/build-bvh/pack-view.js';
import { enums, probeHeap, records } from '../support/probes.js';

export const { Mutation, Arrival, Lobe } = enums;

/** The fields that tests look at. Reading all of a vertex would take most of their time. */
const VERTEX = {
  fields: Object.fromEntries(
    ['position', 'kind', 'lobe', 'light', 'regular', 'roughness'].map((name) => [
      name,
      records.ChainVertex.fields[name],
    ]),
  ),
};
const STRIDE = records.ChainVertex.size;

export async function rigOf(scene, integrator = {}) {
  const settings = { ...scene.integrator, type: 'mlt', mutations: [...MUTATIONS], ...integrator };
  const loaded = await decodeScene({ ...scene, integrator: settings });
  const heap = probeHeap();
  const world = buildBvh(loaded, undefined, heap);
  const { kernel } = heap;
  kernel.probeChainView(packView(world, jobOf(world, loaded.scene)), heap.create(records.Task, {}));
  const data = new DataView(heap.memory.buffer);
  const offset = (record, name) => records[record].fields[name][0];
  const segments = (path) => data.getInt32(path + offset('ChainPath', 'segments'), true);
  const vertexAddress = (path, index) => data.getUint32(path + offset('ChainPath', 'vertices'), true) + index * STRIDE;
  return {
    kernel,
    segments,
    newPath: () => kernel.probeChainPath() >>> 0,
    film: (path, axis) => data.getFloat32(path + offset('ChainPath', `film${axis}`), true),
    target: (path) => data.getFloat64(path + offset('ChainPath', 'target'), true),
    edgeLength: (path, index) => data.getFloat32(vertexAddress(path, index) + offset('ChainVertex', 'length'), true),
    vertices: (path) =>
      Array.from({ length: segments(path) + 1 }, (_, index) => {
        const vertex = heap.read(VERTEX, vertexAddress(path, index));
        return { ...vertex, position: vertex.position.slice(0, 3), specular: (vertex.lobe & Lobe.Specular) !== 0 };
      }),
    /** Fills `path` with one independent path after another. */
    *independentPaths(path, count) {
      for (let key = 0, found = 0; found < count; key++) if (kernel.probeSamplePath(path, key)) yield found++;
    },
  };
}
