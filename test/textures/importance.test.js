import test from 'ava';
import { entriesOf } from '../../dist/domain/scene/table.js';
import { texture as textureCodec } from '../../dist/domain/scene/texture.js';
import { mergeCells } from '../../dist/stages/build-bvh/textures/merge-cells.js';
import { chiSquareOnSquare, seededRandom } from '../support/chi-square.js';
import { allNear } from '../support/near.js';
import { image, speckles, textureRig } from './rig.js';

const ALMOST_ONE = 1 - 2 ** -24;
const filled = (width, height, value) => image(width, height, 1, new Float32Array(width * height).fill(value));
/** Black below, a gradient above and a bright disk. It is large enough for its cells to be merged. */
const LANDSCAPE = Float32Array.from({ length: 768 * 384 }, (_, texel) => {
  const [x, y] = [texel % 768, Math.floor(texel / 768)];
  return y > 250 ? 0 : 1 + x / 200 + (Math.hypot(x - 300, y - 90) < 30 ? 40 : 0);
});
const { open } = textureRig({
  bitmaps: {
    sparse: image(13, 7, 3, speckles(273, 0.05)),
    wide: image(5000, 2, 1, speckles(10_000, 0.02)),
    sun: image(64, 64, 1, new Float32Array(4096).fill(1e-6).fill(1e9, 1000, 1001)),
    landscape: image(768, 384, 1, LANDSCAPE),
    black: filled(8, 4, 0),
    single: filled(1, 1, 1),
    even: filled(8, 4, 1),
    topRow: image(8, 4, 1, new Float32Array(32).fill(1, 0, 8)),
    steps: image(2, 1, 1, Float32Array.of(1, 3)),
  },
  grids: { cube: { size: [1, 1, 1], channels: 1, data: Float32Array.of(2) } },
});
const bitmap = (file, fields) => ({ type: 'bitmap', file, ...fields });
const rowWeight = (v) => Math.sin(Math.PI * v);

/** Further cases of some textures, after the example in each one's table entry. */
const MORE = {
  checker: [{ uv: { rotate: 20 } }],
  disk: [{ on: 0, off: 1 }],
  bitmap: [
    bitmap('sparse', { filter: 'nearest', uv: { flipU: true } }),
    bitmap('sparse', { wrap: 'clamp', wrapV: 'repeat', uv: { swap: true } }),
    bitmap('sparse', { threshold: 1, uv: { rotate: 30, scale: [2, 1] } }),
    bitmap('wide'),
    bitmap('sun'),
    bitmap('landscape'),
    bitmap('landscape', { filter: 'nearest' }),
  ],
};
const EXAMPLES = { constant: [0.5] };
for (const [type, { example }] of Object.entries(entriesOf(textureCodec)))
  EXAMPLES[type] = [example, ...(MORE[type] ?? [])].map((fields) => ({ type, ...fields }));

const agreement = (map, pdf = map.pdf, cells = [16, 16]) =>
  chiSquareOnSquare({ cells, sample: (random) => map.sample(random(), random()), pdf: ([u, v]) => pdf(u, v) });

for (const kind of Object.keys(EXAMPLES)) {
  for (const [index, example] of EXAMPLES[kind].entries()) {
    const texture = open(example);
    const map = texture.importance(index % 2 ? { rowWeight, compensate: true } : {});

    test(`${kind} ${index}: samples follow the pdf`, (t) => {
      // The wide image's spikes are too fine to integrate, so its histogram has the map's own columns.
      const { passed, message } = agreement(map, map.pdf, example.file === 'wide' ? [1667, 2] : undefined);
      t.true(passed, message);
    });

    test(`${kind} ${index}: the pdf is above 0 wherever there is colour`, (t) => {
      const random = seededRandom(2);
      const points = Array.from({ length: 20_000 }, () => [random(), random()]);
      t.deepEqual(
        points.filter(([u, v]) => texture.value(u, v) > 0 && !(map.pdf(u, v) > 0)),
        [],
      );
    });

    test(`${kind} ${index}: every number, even 0 and almost 1, gives a point with its own pdf`, (t) => {
      const numbers = [0, ALMOST_ONE, ...Array.from({ length: 63 }, (_, step) => (step + 1) / 64)];
      const isSound = ([u, v, pdf]) => u > 0 && u < 1 && v > 0 && v < 1 && pdf > 0 && pdf === map.pdf(u, v);
      t.deepEqual(
        numbers.flatMap((a) => numbers.map((b) => map.sample(a, b))).filter((sample) => !isSound(sample)),
        [],
      );
    });
  }
}

test('the cells of a large map are merged where that costs little, and only then', (t) => {
  const merged = (values) =>
    mergeCells(
      Array.from({ length: 384 }, (_, row) => values.subarray(768 * row, 768 * (row + 1))),
      new Float64Array(384).fill(1),
    );
  t.truthy(merged(LANDSCAPE));
  t.is(merged(speckles(LANDSCAPE.length, 0.1)), undefined);

  const texture = open(bitmap('landscape'));
  const map = texture.importance({});
  const random = seededRandom(3);
  const estimates = Array.from({ length: 20_000 }, () => map.sample(random(), random())).map(
    ([u, v, pdf]) => texture.value(u, v) / pdf / texture.mean()[0],
  );
  const moment = (power) => estimates.reduce((sum, estimate) => sum + estimate ** power, 0) / estimates.length;
  t.true(moment(2) < 1.05);
  t.true(Math.abs(moment(1) - 1) < 4 * Math.sqrt(0.05 / estimates.length));
});

test('the harness refuses a pdf of the wrong shape or the wrong size', (t) => {
  const map = open({ type: 'disk' }).importance();
  t.false(agreement(map, (u, v) => map.pdf(u, v) * (0.8 + 0.4 * u)).passed);
  t.false(agreement(map, (u, v) => map.pdf(u, v) * 1.02).passed);
  t.false(agreement(map, (u, v) => map.pdf(u, v) * 0.98).passed);
});

test('the pdf is in proportion to the texture, and compensation favours what is above the mean', (t) => {
  const steps = open(bitmap('steps', { filter: 'nearest' }));
  const pdfs = (map) => [map.pdf(0.25, 0.5), map.pdf(0.75, 0.5)];
  allNear(t, pdfs(steps.importance()), [0.5, 1.5], 1e-4);
  const [dim, bright] = pdfs(steps.importance({ compensate: true }));
  t.true(dim > 0 && bright > 5 * dim);
});

test('inversion keeps the order of the numbers', (t) => {
  const map = open(bitmap('sparse')).importance();
  const steps = Array.from({ length: 500 }, (_, step) => step / 500);
  for (const positions of [steps.map((u) => map.sample(u, 0.3)[0]), steps.map((v) => map.sample(0.3, v)[1])]) {
    t.deepEqual(
      positions,
      positions.toSorted((a, b) => a - b),
    );
  }
});

test('a shape gets no pdf where it is black', (t) => {
  t.is(
    open({ type: 'disk', uv: { scale: [2, 2] } })
      .importance({ conservative: false })
      .pdf(0.8, 0.8),
    0,
  );
});

for (const [file, value] of Object.entries({ black: 0, single: 1, even: 1 })) {
  test(`the ${file} map is sampled evenly over the sphere, even with compensation`, (t) => {
    const texture = open(bitmap(file));
    const map = texture.importance({ rowWeight, compensate: true });
    for (const v of [1 / 128, 33 / 128, 65 / 128]) {
      allNear(t, map.pdf(0.3, v), (rowWeight(v) * Math.PI) / 2, 1e-3);
      allNear(t, texture.color(0.3, v), value);
    }
  });
}

test('a lit top row does not reach the opposite pole', (t) => {
  const texture = open(bitmap('topRow', { wrapV: 'clamp' }));
  t.deepEqual([texture.value(0.3, 0), texture.value(0.3, 1), texture.importance().pdf(0.3, 0)], [0, 1, 0]);
});
