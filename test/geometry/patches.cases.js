import test from 'ava';
import { cross, dot, length, scale } from '../../dist/domain/matrix.js';
import { chiSquareOnSphere, chiSquareOnSquare, seededRandom } from '../support/chi-square.js';
import { enums, records } from '../support/probes.js';
import { distanceBetween, stageOf, towards } from './stage.js';

const emission = { radiance: { type: 'checker' } };
const rotate = [70, 10, 25];
const SHAPES = {
  triangle: [
    'Triangle',
    { type: 'triangle', transform: { scale: [2, 1.5, 1], rotate: [10, 20, 0], translate: [-0.5, -0.5, 0] } },
  ],
  rectangle: ['Rectangle', { type: 'quad', transform: { scale: [2, 1, -1.2], rotate } }],
  parallelogram: ['Parallelogram', { type: 'quad', transform: [{ rotate: [0, 30, 0] }, { scale: [2, 1, 1], rotate }] }],
  sphere: ['Sphere', { type: 'sphere', transform: { scale: [0.6, -0.6, 0.6], rotate } }],
  ellipsoid: ['Quadric', { type: 'sphere', transform: [{ rotate }, { scale: [1.2, 0.3, 0.6] }] }],
  disk: ['Quadric', { type: 'disk', transform: { scale: [1, 0, 0.6], rotate } }],
  tube: ['Quadric', { type: 'cylinder', capped: false, transform: { scale: [0.7, 1.5, 0.3], rotate: [10, 0, 20] } }],
};
const VIEWPOINTS = { near: [0.25, 0.125, 0.875], far: [0.5, -0.25, 4], inside: [0.0625, 0.125, 0.1875] };
const ALMOST_ONE = 1 - 2 ** -24;

function lampOf(shape, lampEmission = emission) {
  const stage = stageOf({ shapes: [{ ...shape, emission: lampEmission }] });
  const [patch, ...others] = stage.emitters[0].patches;
  const { kernel } = stage.heap;
  const { address } = patch;
  const position = stage.heap.view(Float32Array, stage.surface + records.Surface.fields.position[0], 3);
  return {
    ...stage,
    patch,
    others,
    position: () => [...position],
    sample: (u, v) => kernel.probeSamplePatch(address, u, v, stage.surface),
    atUv: (u, v) => kernel.probePatchAtUv(address, u, v, stage.surface),
    sampleFrom: (point, u, v) => kernel.probeSamplePatchFrom(address, ...point, u, v, stage.surface),
    pdfFrom: (point) => kernel.probePatchPdfFrom(address, ...point, stage.surface),
  };
}

/** The claimed pdf of a direction, summed over every place where its ray meets the patch. */
function pdfAlong(lamp, point, direction) {
  let pdf = 0;
  for (let from = point; lamp.reaches(from, direction); from = lamp.spawn(direction)) pdf += lamp.pdfFrom(point);
  return pdf;
}

for (const [name, [kind, shape]] of Object.entries(SHAPES)) {
  const isFlat = !['sphere', 'ellipsoid', 'tube'].includes(name);
  for (const [place, point] of Object.entries(VIEWPOINTS)) {
    // Sampled by area, a curved shape has an infinite pdf along its outline, which the next tests cover instead.
    if (!isFlat && name !== 'sphere' && (place !== 'inside' || name === 'tube')) continue;
    test(`a ${name} seen from ${place} is sampled with the pdf that it claims`, (t) => {
      const lamp = lampOf(shape, {});
      const { passed, message } = chiSquareOnSphere({
        samples: 10_000,
        cells: place === 'far' ? [8, 48] : [12, 12],
        depth: 4,
        sample: (random) => lamp.sampleFrom(point, random(), random()) > 0 && towards(point, lamp.position()),
        pdf: (direction) => pdfAlong(lamp, point, direction),
      });
      t.true(passed, message);
    });
  }

  test(`samples of a ${name} are what a ray finds there, for extreme numbers too`, (t) => {
    const lamp = lampOf(shape);
    const random = seededRandom(1);
    t.is(lamp.heap.read(records.Patch, lamp.patch.address).kind, enums.PatchKind[kind]);
    t.deepEqual(lamp.others, []);
    for (const point of Object.values(VIEWPOINTS)) {
      for (const u of [0, ALMOST_ONE]) {
        for (const v of [0, ALMOST_ONE]) {
          const pdf = lamp.sampleFrom(point, u, v);
          const { position, normal, dpdu, dpdv, error } = lamp.read();
          t.true([pdf, ...position, ...normal, ...dpdu, ...dpdv, error].every(Number.isFinite));
        }
      }
      for (let index = 0; index < 40; index++) {
        const pdf = lamp.sampleFrom(point, random(), random());
        const sampled = lamp.read();
        t.true(Math.abs(lamp.pdfFrom(point) / pdf - 1) < 1e-4);
        const hit = lamp.intersect(lamp.spawn(sampled.normal), scale(sampled.normal, -1));
        t.true(hit.distance < 1e-4 && dot(hit.normal, sampled.normal) > 0.9999);
        t.true(Math.hypot(hit.u - sampled.u, hit.v - sampled.v) < 1e-3);
        t.is(hit.patch, lamp.patch.address);
      }
    }
  });

  if (name === 'triangle') continue;
  test(`a ${name} is sampled uniformly by the area that its texture coordinates span`, (t) => {
    const lamp = lampOf(shape);
    const { passed, message } = chiSquareOnSquare({
      samples: 8000,
      cells: [10, 10],
      sample(random) {
        lamp.sample(random(), random());
        const { u, v } = lamp.read();
        return [u, v];
      },
      pdf: ([u, v]) => lamp.atUv(u, v) / lamp.patch.area,
    });
    t.true(passed, message);
    const area = lamp.atUv(0.3, 0.8);
    const { u, v, dpdu, dpdv } = lamp.read();
    t.true(Math.hypot(u - 0.3, v - 0.8) < 1e-5);
    t.true(Math.abs(length(cross(dpdu, dpdv)) / area - 1) < 1e-5);
  });
}

test('areas agree with closed forms', (t) => {
  const areaOf = (shape) => {
    const { patch, others } = lampOf(shape);
    return [patch, ...others].reduce((sum, { area }) => sum + area, 0);
  };
  const eccentricity = Math.sqrt(1 - 1 / 9);
  const cases = [
    [{ type: 'cube', transform: { scale: [1, 2, 3], rotate } }, 22],
    [{ type: 'cylinder', radius: 2, height: 3 }, 20 * Math.PI],
    [
      { type: 'sphere', transform: { scale: [3, 1, 1] } },
      2 * Math.PI * (1 + (3 * Math.asin(eccentricity)) / eccentricity),
    ],
    [
      {
        type: 'quad',
        corners: [
          [0, 0, 0],
          [3, 0, 0],
          [2, 1, 0],
          [1, 1, 0],
        ],
      },
      2,
    ],
  ];
  for (const [shape, area] of cases) t.true(Math.abs(areaOf(shape) / area - 1) < 2e-4, shape.type);
});

test('texture coordinates that do not cover the unit square have no inverse', (t) => {
  t.is(
    lampOf({
      type: 'quad',
      uvs: [
        [0, 0],
        [2, 0],
        [2, 2],
        [0, 2],
      ],
    }).atUv(0.5, 0.5),
    0,
  );
  t.is(lampOf({ type: 'triangle' }).atUv(0.2, 0.2), 0);
});

test('a shadow ray to a sample never hits the lamp itself, from near or far', (t) => {
  const random = seededRandom(2);
  for (const name of ['triangle', 'rectangle', 'sphere', 'disk']) {
    const lamp = lampOf(SHAPES[name][1], {});
    for (const point of [VIEWPOINTS.near, [300, 100, 900]]) {
      let blocked = 0;
      for (let index = 0; index < 500; index++) {
        lamp.sampleFrom(point, random(), random());
        const target = lamp.spawn(towards(lamp.position(), point));
        if (lamp.occluded(point, towards(point, target), distanceBetween(point, target))) blocked++;
      }
      t.is(blocked, 0, name);
    }
  }
});
