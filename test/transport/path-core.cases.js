import { readFileSync } from 'node:fs';
import test from 'ava';
import { Heap } from '../../dist/runtime/heap.js';
import { packView } from '../../dist/stages/build-bvh/pack-view.js';
import { firstJob } from '../../dist/tools/replay.js';
import { pathsIn } from '../../dist/tools/sample-paths.js';
import { enums } from '../support/probes.js';
import { STILL_LIFES } from './still-lifes.js';

const { Channel } = enums;
const module = new WebAssembly.Module(readFileSync(new URL('../../build/probes.wasm', import.meta.url)));

/** The probes, over the memory of a built scene. `reported` gives the paths since it was last called. */
async function rig(name, options = {}) {
  const scene = { ...STILL_LIFES[name], integrator: { type: 'bdpt', ...options } };
  const { world, job } = await firstJob({ ...scene, film: { ...scene.film, filter: { type: 'box' } } }, {});
  const view = packView(world, job);
  const paths = [];
  const deliver = (channel, address, bytes) => {
    if (channel === Channel.Payload) paths.push(...pathsIn(heap.view(Uint8Array, address >>> 0, bytes), world, 0));
  };
  const heap = new Heap({ memory: world.packing.heap.memory, module, host: { deliver } });
  return { kernel: heap.kernel, view, reported: () => paths.splice(0) };
}

const indices = (length) => Array.from({ length }, (_, index) => index);

const WEIGHINGS = [
  ['area light', {}],
  ['area light', { mis: false }],
  ['area light', { directSampling: false }],
  ['area light', { lightImage: false }],
  ['area light', { lightDepth: 1 }],
  ['area light', { cameraDepth: 2 }],
  ['area light', {}, 2],
  ['glass and metal', {}],
  ['glass and metal', {}, 2],
  ['two skies', {}, 2],
  ['mapped sky', {}],
  ['many lights', {}],
  ['orthographic', {}],
  ['alpha', {}],
  ['layers', {}, 2],
  ['smooth glass', {}],
  ['fog bank', {}, 2],
  ['milky glass', {}],
];

for (const [name, options, mergeRadius = 0] of WEIGHINGS) {
  const title = `${name} ${JSON.stringify(options)}${mergeRadius ? ' with merging' : ''}`;
  test.serial(`the weights of one path under all strategies sum to 1: ${title}`, async (t) => {
    const { kernel, view, reported } = await rig(name, options);
    const paths = indices(4000)
      .map((index) => ({ merged: kernel.probeStrategies(view, index, mergeRadius), connected: reported() }))
      .filter(({ connected }) => connected.length > 0);
    const sums = paths.map(({ merged, connected }) => connected.reduce((sum, { weight }) => sum + weight, merged));
    // A ray that grazes a surface may be blocked one way and not the other.
    const wrong = sums.filter((sum) => !(Math.abs(sum - 1) < 2e-3));
    t.true(wrong.length <= sums.length / 200, `${wrong.length} of ${sums.length} sum to ${wrong.slice(0, 5)}`);
    t.true(paths.filter(({ connected }) => connected.length >= 3).length >= 20);
    t.is(
      paths.some(({ merged }) => merged > 0.1),
      mergeRadius > 0,
    );
  });
}

test.serial('one strategy alone gives the path and weight that it has among all', async (t) => {
  // Without direct sampling and with a pinhole, the connections draw nothing that matters.
  const { kernel, view, reported } = await rig('glass and metal', { directSampling: false });
  const made = new Set();
  for (const index of indices(800)) {
    const listed = kernel.probeSample(view, index, -1, 0);
    const all = reported();
    t.is(listed, all.filter((path) => path.t === 1).length);
    for (const [s, cameraVertices] of indices(16).map((at) => [at % 4, 1 + Math.floor(at / 4)])) {
      kernel.probeSample(view, index, s, cameraVertices);
      const expected = all.filter((path) => path.s === s && path.t === cameraVertices);
      t.deepEqual(reported(), expected);
      if (expected.length > 0) made.add(`${s} ${cameraVertices}`);
    }
  }
  t.true(made.size >= 13, [...made].join());
});

for (const name of ['many lights', 'two skies', 'thin lens', 'alpha', 'layers', 'smooth glass', 'fog bank']) {
  test.serial(`subpaths from both ends are sampled with the pdfs that evaluation gives: ${name}`, async (t) => {
    const { kernel, view } = await rig(name);
    for (const fromLight of [0, 1]) {
      const errors = indices(3000)
        .map((index) => kernel.probeSubpathError(view, index, fromLight))
        .filter((error) => error !== -1);
      const wrong = errors.filter((error) => !(error < 0.01));
      t.true(errors.length > 50);
      t.true(wrong.length <= errors.length / 200, `${wrong.length} of ${errors.length}: ${wrong.slice(0, 9)}`);
    }
  });
}
