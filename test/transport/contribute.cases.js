// All light reaches the film through `contribute`, with its true light and lobe. Each physically based entry of the table
// of integrators is enrolled here.
import test from 'ava';
import { EMPTY_STATE, reconstruct, sampleStreams, splat } from 'lumenflow';
import { scheduleOf } from '../../dist/integrators/table.js';
import { Channel, Layout, Lobe } from '../../dist/runtime/layout.generated.js';
import { readRecord } from '../../dist/runtime/record.js';
import { ReusedBuffer } from '../../dist/runtime/reused-buffer.js';
import { Tracer } from '../../dist/stages/trace.js';
import { firstJob, loggingContext } from '../../dist/tools/replay.js';
import { meanColor } from '../support/frames.js';
import { allNear } from '../support/near.js';
import { grey } from '../support/scenes.js';
import { PHYSICAL } from './integrators.js';

const { None, Diffuse, Glossy, Specular, Reflection, Transmission, Phase } = Lobe;
const tile = (material, x) => ({ type: 'quad', material, transform: { translate: [x, 0, 0] } });
const fog = { type: 'cube', material: { type: 'invisible' }, interior: { scattering: 2 } };

/** Side by side along x, each a unit square of the view, with the lobes that the camera's first vertex has there. */
const PANELS = [
  [(x) => tile(grey(0.8), x), [Diffuse | Reflection]],
  [(x) => tile({ type: 'conductor', metal: 'Ag', roughness: 0.5 }, x), [Glossy | Reflection]],
  [(x) => tile({ type: 'mirror' }, x), [Specular | Reflection]],
  [(x) => tile({ type: 'dielectric', ior: 2.5 }, x), [Specular | Reflection, Specular | Transmission]],
  [(x) => tile({ type: 'dielectric', ior: 2.5, roughness: 0.5 }, x), [Glossy | Reflection, Glossy | Transmission]],
  [(x) => ({ ...fog, transform: { translate: [x, 0, 0] } }), [None, Phase]],
  [(x) => ({ ...tile({ type: 'black' }, x), emission: { radiance: [0, 0, 1] } }), [None]],
];
const PIXELS = 8;

/** Light 0 is red, light 1 is green and the emitting shapes are blue, so a path's colour tells its light. */
const scene = {
  camera: { type: 'orthographic', position: [3, 3, 0], target: [3, 0, 0], up: [0, 0, -1], width: PANELS.length },
  film: { width: PIXELS * PANELS.length, height: PIXELS, filter: { type: 'box' } },
  lights: [
    { type: 'point', position: [3, 1.5, 1], intensity: [20, 0, 0] },
    { type: 'environment', radiance: [0, 0.5, 0] },
  ],
  shapes: [
    ...PANELS.map(([shape], x) => shape(x)),
    // Out of view: a wall for indirect light, and a ball that lights the panels.
    { type: 'quad', material: grey(0.8), transform: { scale: [8, 1, 4], rotate: [90, 0, 0], translate: [3, 0, -0.6] } },
    { type: 'sphere', center: [2, 1, 1.5], radius: 0.5, emission: { radiance: [0, 0, 10] } },
  ],
};

function contributionsIn(log) {
  const data = new DataView(log.buffer, log.byteOffset, log.length);
  const { size } = Layout.LoggedContribution;
  return Array.from({ length: log.length / size }, (_, at) => readRecord(data, Layout.LoggedContribution, at * size));
}

/** The picture, its count of samples, and the calls of `contribute` in the batches that finished its passes. */
async function renderLogged(integrator, spp) {
  const { world, job } = await firstJob({ ...scene, integrator }, {});
  const tracer = new Tracer(world.packing.heap);
  const blob = new ReusedBuffer(world.packing.heap);
  const context = loggingContext(world, job);
  const calls = [];
  let state = EMPTY_STATE;
  let samples = 0;
  while (state.passes < spp) {
    const batch = sampleStreams(job, state, spp - state.passes);
    const own = { shared: blob.fill(batch.shared), sharedBytes: batch.shared?.length ?? 0, logging: batch.passes > 0 };
    const deltas = batch.units.map((unit) => {
      const delta = tracer.trace(unit, { ...context, ...own });
      calls.push(contributionsIn(tracer.take(Channel.Contributions)));
      return delta;
    });
    if (batch.passes > 0) samples += batch.units[0].passCount * job.film.width * job.film.height;
    state = splat(job, state, batch, deltas);
  }
  return {
    job,
    samples,
    frame: reconstruct(job, state),
    calls: calls.flat().filter(({ value }) => Math.max(...value.slice(0, 3)) > 0),
  };
}

const distinct = (values) => [...new Set(values)].sort((a, b) => a - b);
const colorsOf = (calls) => distinct(calls.flatMap(({ value }) => [0, 1, 2].filter((channel) => value[channel] > 0)));
/** Near the edge of a panel, a pixel's rays may meet its neighbour. */
const isWithin = ({ filmX, filmY }, panel) =>
  Math.abs(filmX / PIXELS - panel - 0.5) < 0.49 && Math.abs(filmY / PIXELS - 0.5) < 0.49;

const INTEGRATORS = [
  ...PHYSICAL.map(({ options }) => options),
  { type: 'whitted' },
  { type: 'photon', photons: 4000, finalGather: false },
  { type: 'pssmlt', bidirectional: false, separateDirect: false },
];

for (const integrator of INTEGRATORS) {
  test.serial(`${JSON.stringify(integrator)} tells the film the light and the lobe of each path`, async (t) => {
    const { job, samples, frame, calls } = await renderLogged(integrator, 4);
    const colorsFrom = (isLight) => colorsOf(calls.filter(({ light }) => isLight(light)));
    t.deepEqual([(id) => id < 0, (id) => id === 0, (id) => id === 1, (id) => id > 1].map(colorsFrom), [
      [],
      [0],
      [1],
      [2],
    ]);
    t.deepEqual(
      PANELS.map((_, panel) => distinct(calls.filter((call) => isWithin(call, panel)).map(({ lobe }) => lobe))),
      // Whitted's rays meet no medium.
      PANELS.map(([, lobes]) => lobes.filter((lobe) => lobe !== Phase || integrator.type !== 'whitted')),
    );
    // A Markov chain scales its paths' light afterwards. For the others, the calls add up to the picture.
    if (scheduleOf(job).splatScale) return;
    const total = (channel) => calls.reduce((sum, { value }) => sum + value[channel], 0) / samples;
    allNear(t, [0, 1, 2].map(total), meanColor(frame), 1e-5);
  });
}

test.serial('the background and ambient occlusion have no light', async (t) => {
  const { calls } = await renderLogged({ type: 'ao', background: 1 }, 1);
  t.deepEqual(distinct(calls.map(({ light }) => light)), [-1]);
  t.deepEqual(distinct(calls.map(({ lobe }) => lobe)), [None, Diffuse | Reflection]);
});
