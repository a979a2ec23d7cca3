// Mixes, coats and sheets, flattened into lists of lobes.
import test from 'ava';
import { LIMITS } from '../../dist/domain/limits.js';
import { near } from '../support/near.js';
import { CASES } from './cases.js';
import { agreementFault } from './checks.js';
import { direction, Lobe, Radiance, shaded, tiltedBy, UP } from './probe.js';

const checker = (on, off) => ({ type: 'checker', on, off });

/** The reflections of every lobe index that has one. */
const reflections = (bsdf, wo) =>
  Array.from({ length: bsdf.lobeCount }, (_, index) => bsdf.bounce(wo, Lobe.Reflection, Radiance, index)).filter(
    Boolean,
  );

test('mirrors with normals of their own are lobes of their own', (t) => {
  const [first, second] = reflections(shaded(CASES['two tilted mirrors'].material), UP);
  near(t, [first.wi, second.wi], [direction(40, 0), direction(60, 120)]);
  near(t, [first.weight[0], second.weight[0]], [0.5, 0.5]);
});

test('a coat and the mirror under it are one lobe', (t) => {
  const weights = reflections(shaded(CASES['coated mirror'].material), UP).map(({ weight }) => weight[0]);
  t.is(weights.length, 1);
  near(t, weights, 0.04 + 0.96 ** 2);
});

test('a lobe keeps its index where a texture leaves the others out', (t) => {
  const [first, second] = [0, 90].map((azimuth) => ({ type: 'mirror', normalMap: tiltedBy(10, azimuth) }));
  const mix = { type: 'mix', first, second, ratio: checker(1, 0.5) };
  const indicesAt = (u) => reflections(shaded(mix, { u }), UP).map(({ lobeIndex }) => lobeIndex);
  t.deepEqual([indicesAt(0.3), indicesAt(0.7)], [[1, 2], [2]]);
});

test('a cut-out under a coat lets through what enters and leaves the coat', (t) => {
  const base = { type: 'lambert', opacity: 0.25 };
  near(t, shaded({ type: 'coat', absorption: 0.1, base }).crossing(UP), 0.75 * 0.96 ** 2 * Math.exp(-0.2));
});

test('a material of as many parts as the limit allows has its closed-form value', (t) => {
  const nested = (count, wrap, inner) => Array.from({ length: count }).reduce(wrap, inner);
  const coats = LIMITS.materialParts - 1;
  const mixes = Math.floor(coats / 2);
  // The first is looked up when it is packed, and the second at the hit.
  for (const albedo of [0.5, checker(0.5, 0.5)]) {
    const grey = { type: 'lambert', albedo };
    const coated = shaded(nested(coats, (base) => ({ type: 'coat', ior: 1.001, base }), grey));
    const mixed = shaded(
      nested(mixes, (first) => ({ type: 'mix', first, second: { type: 'black' }, ratio: 0.01 }), grey),
    );
    near(t, Math.PI * coated.evaluate(UP, UP).value[0], 0.5 / 1.001 ** (2 * coats), 1e-4);
    near(t, Math.PI * mixed.evaluate(UP, UP).value[0], 0.5 * 0.99 ** mixes);
    t.is(agreementFault(mixed), undefined);
  }
});
