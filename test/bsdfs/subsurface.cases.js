import test from 'ava';
import { stageOf } from '../geometry/stage.js';
import { seededRandom } from '../support/chi-square.js';
import { near } from '../support/near.js';
import { records } from '../support/probes.js';
import { BODIES } from '../transport/subsurface-scenes.js';
import { meanAndError } from './checks.js';
import { Lobe, randomDirection, randomFour, shaded } from './probe.js';

const UP = [0, 1, 0];
const distance = [0.5, 2, 6];
// At an albedo of 0.33 the profile's width is the mean free path over 3.5.
const material = { type: 'dielectric', subsurface: { distance, albedo: 0.33 } };
const shareWithin = (radius) =>
  distance.map((path) => 1 - Math.exp((-3.5 * radius) / path) / 4 - (3 * Math.exp((-3.5 * radius) / path / 3)) / 4);

const vectorOf = (heap, query, name) => heap.view(Float32Array, query + records.BodyQuery.fields[name][0], 3);

/** Returns a function that enters the shapes from above at an x and a z, and gives the exit. */
function entering(shapes) {
  const { heap, surface, reaches } = stageOf({ shapes });
  const query = heap.create(records.BodyQuery, { wo: UP });
  const views = ['weight', 'exitPosition', 'exitNormal'].map((name) => vectorOf(heap, query, name));
  let index = 0;
  return (x = 0, z = 0) => {
    if (!reaches([x, 5, z], [0, -1, 0])) throw new Error('the light did not enter');
    heap.kernel.probeSubsurface(surface, index++, query);
    const [weight, position, normal] = views.map((view) => [view[0], view[1], view[2]]);
    return { weight, position, normal };
  };
}

const repeat = (count, make) => Array.from({ length: count }, () => make());
const shareOf = (exits, channel, passes) =>
  meanAndError(exits.map((exit) => (passes(exit) ? exit.weight[channel] : 0)));

test('light spreads over a plane by the normalized diffusion profile', (t) => {
  const exits = repeat(12_000, entering([{ type: 'quad', material, transform: { scale: 200 } }]));
  for (const radius of [0.05, 0.2, 1, 4, 100]) {
    for (const [channel, due] of shareWithin(radius).entries()) {
      const { mean, error } = shareOf(exits, channel, ({ position }) => Math.hypot(...position) < radius);
      near(t, mean, due, 4 * error);
    }
  }
});

test('light comes out evenly all over a small ball, and not on the shapes in and beside it', (t) => {
  const exits = repeat(
    4000,
    entering([
      { type: 'sphere', material: { type: 'dielectric', subsurface: { distance: 1e4 } } },
      { type: 'quad', material, transform: { scale: 9, translate: [0, 0.3, 0] } },
    ]),
  );
  t.true(exits.every(({ position }) => Math.abs(Math.hypot(...position) - 1) < 1e-4));
  for (const height of [-0.5, 0, 0.8]) {
    const { mean, error } = shareOf(exits, 0, ({ position }) => position[1] < height);
    near(t, mean, (1 + height) / 2, 4 * error);
  }
});

test('an open sheet gives all the light back on the side where it went in, whichever way it faces', (t) => {
  for (const flipNormals of [false, true]) {
    for (const { weight, normal } of repeat(50, entering([{ type: 'quad', material, flipNormals }]))) {
      near(t, [(weight[0] + weight[1] + weight[2]) / 3, ...normal], [1, ...UP], 1e-5);
    }
  }
});

test('as much light goes from one half of a sheet to the other as comes back, though their distances differ', (t) => {
  const halves = { type: 'checker', count: [2, 1], on: [0.6, 1, 3], off: [2, 0.3, 3] };
  const exitAt = entering([
    { type: 'quad', material: { ...material, subsurface: { distance: halves, albedo: 0.33 } } },
  ]);
  const random = seededRandom(1);
  const [left, right] = [-1, 1].map((side) =>
    repeat(6000, () => exitAt(0.499 * side * random(), 0.998 * random() - 0.499)),
  );
  for (const channel of [0, 1, 2]) {
    const forth = shareOf(left, channel, ({ position }) => position[0] > 0);
    const back = shareOf(right, channel, ({ position }) => position[0] < 0);
    t.true(forth.mean > 0.01);
    near(t, forth.mean, back.mean, 4 * Math.hypot(forth.error, back.error));
  }
});

test('walks from the lights leave a body with the weight that the material gives to rays that enter it', (t) => {
  const random = seededRandom(2);
  for (const [name, body] of Object.entries(BODIES)) {
    let entered = 0;
    for (let point = 0; point < 20; point++) {
      const { heap, address, sample } = shaded(body, { u: random(), v: random() });
      const query = heap.create(records.BodyQuery, {});
      for (const wo of repeat(10, () => randomDirection(random))) {
        const bounce = sample(wo, randomFour(random));
        if (!(bounce?.lobe & Lobe.Subsurface)) continue;
        entered++;
        vectorOf(heap, query, 'wo').set(wo);
        heap.kernel.probeEnteringShare(address, bounce.lobeIndex, query);
        const due = bounce.weight.map((weight) => weight * bounce.pdf);
        near(t, [...vectorOf(heap, query, 'weight')], due, 1e-5, name);
      }
    }
    t.true(entered > 10, name);
  }
});
