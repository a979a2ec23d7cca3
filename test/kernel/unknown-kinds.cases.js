import test from 'ava';
import { stageOf } from '../geometry/stage.js';
import { buildLights } from '../lights/support.js';
import { records } from '../support/probes.js';
import { textureRig } from '../textures/rig.js';

/** Each gives the heap, the layout and the address of a record, and a call that switches on its kind. */
const CASES = {
  light() {
    const lights = buildLights({ lights: [{ type: 'point', position: [0, 1, 0] }] });
    const sample = () => lights.sample([0.5, 0.5, 0.5]);
    return [lights.packing.heap, records.Light, sample().light, sample];
  },
  shape() {
    const stage = stageOf({ shapes: [{ type: 'sphere' }] });
    const intersect = () => stage.intersect([0, 0, 3], [0, 0, -1]);
    return [stage.heap, records.Quadric, intersect().quadric, intersect];
  },
  texture() {
    const { heap, open } = textureRig();
    const { address, color } = open({ type: 'checker' });
    return [heap, records.Texture, address, () => color(0.2, 0.2)];
  },
};

for (const [name, prepare] of Object.entries(CASES)) {
  test(`a ${name} of an unknown kind traps`, (t) => {
    const [heap, layout, address, use] = prepare();
    heap.write(layout, address, { kind: 99 });
    t.throws(use, { instanceOf: WebAssembly.RuntimeError, message: 'unreachable' });
  });
}
