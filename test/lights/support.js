import { packGeometry } from '../../dist/stages/build-bvh/geometry/pack-geometry.js';
import { packLights } from '../../dist/stages/build-bvh/lights/pack-lights.js';
import { probePacking, records } from '../support/probes.js';

export const WORLD_RADIUS = 10;
export const NO_NORMAL = [0, 0, 0];

/** Probes a scene's lights. `space` may set `toKernel` and `unit`. A `u` is a list of uniform numbers. */
export function buildLights(scene, assets, space = {}) {
  const packing = { ...probePacking(scene, assets), ...space };
  const { heap } = packing;
  const { kernel } = heap;
  const sphere = { center: [0, 0, 0], radius: WORLD_RADIUS };
  const geometry = packGeometry(packing);
  const lights = packLights(packing, geometry, sphere);
  const world = heap.create(records.World, { ...sphere, ...geometry.fields, lights: lights.address });
  kernel.surveyView(heap.create(records.View, { world }));

  const { LightReceiver, LightSample, EmissionSample, EmissionPdf } = records;
  const [receiver, sample, start, pdf] = [LightReceiver, LightSample, EmissionSample, EmissionPdf].map((layout) =>
    heap.create(layout, {}),
  );
  return {
    packing,
    set: heap.read(records.LightSet, lights.address),
    receiveAt: (point, normal = NO_NORMAL) => heap.write(LightReceiver, receiver, { point, normal }),
    sample: (u) => (kernel.sampleLightFor(receiver, ...u, sample) ? heap.read(LightSample, sample) : undefined),
    sampleOne: (index, u) =>
      kernel.sampleLightByIndex(index, receiver, ...u, sample) ? heap.read(LightSample, sample) : undefined,
    /** Of the latest sample. */
    directPdf: () => kernel.pdfOfLightSample(receiver, sample),
    pdfAlong: (direction) => kernel.lookForLights(receiver, ...direction),
    radianceAlong(direction) {
      kernel.lookForLights(receiver, ...direction);
      return heap.read(LightReceiver, receiver).radiance.slice(0, 3);
    },
    emit: (u) => (kernel.startFromLight(...u, start) ? heap.read(EmissionSample, start) : undefined),
    /** From the origin of the latest emission. */
    emissionPdf(direction) {
      kernel.pdfOfStart(start, ...direction.slice(0, 3), pdf);
      return heap.read(EmissionPdf, pdf);
    },
  };
}

export const draw = (random, count) => Array.from({ length: count }, random);

/** Asserts that the mean of many values is `expected`, within five standard errors and a little rounding. */
export function assertMean(t, count, next, expected) {
  const values = Array.from({ length: count }, next);
  const mean = values.reduce((a, b) => a + b) / count;
  const error = Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0)) / count;
  t.true(Math.abs(mean - expected) <= 5 * error + 1e-4 * expected, `${mean} ± ${error} is not ${expected}`);
  t.true(error <= 0.03 * expected, `${mean} ± ${error} is too noisy to tell`);
}

/** An estimate of the red irradiance at the receiver, from one sample of the lights. */
export function irradianceSample(lights, normal, random) {
  const sample = lights.sample(draw(random, 3));
  if (!sample) return 0;
  const cosine = normal.reduce((sum, value, axis) => sum + value * sample.direction[axis], 0);
  return (sample.radiance[0] * Math.max(0, cosine)) / sample.pdf;
}

/** A scene lit by a grey map, and its assets. `texel(x, y)` counts rows from the top. */
export function mappedSky(width, height, texel, fields = {}) {
  const data = Float32Array.from({ length: width * height }, (_, at) => texel(at % width, Math.floor(at / width)));
  return [
    {
      lights: [{ type: 'environment', radiance: { type: 'bitmap', file: 'sky' }, ...fields }],
    },
    { bitmaps: { sky: { width, height, channels: 1, data } } },
  ];
}
