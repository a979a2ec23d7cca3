import test from 'ava';
import { dot, length, normalize } from '../../dist/domain/matrix.js';
import { chiSquareOnSphere, chiSquareTail } from '../support/chi-square.js';
import { allNear } from '../support/near.js';
import { enums, probeHeap, records } from '../support/probes.js';

const heap = probeHeap();
const query = heap.create(records.MediumQuery, {});
const vectorIn = (field) => heap.view(Float32Array, query + records.MediumQuery.fields[field][0], 3);
const [outgoing, incoming, result] = ['wo', 'wi', 'result'].map(vectorIn);
const WO = normalize([0.3, -0.5, 0.8]);

function evaluate(phase, g, wi, wo = WO) {
  outgoing.set(wo);
  incoming.set(wi);
  return heap.kernel.probePhaseValue(query, phase, g);
}

function draw(phase, g, u, v) {
  outgoing.set(WO);
  heap.kernel.probePhaseSample(query, phase, g, u, v);
  return [result[0], result[1], result[2]];
}

const agreement = (phase, g, claimed = g) =>
  chiSquareOnSphere({
    sample: (random) => draw(phase, g, random(), random()),
    pdf: (wi) => evaluate(phase, claimed, wi),
  });

for (const [name, phase] of Object.entries(enums.PhaseKind)) {
  for (const g of name === 'HenyeyGreenstein' ? [-0.7, 0, 1e-5, 0.3, 0.95] : [0]) {
    test(`${name}, g = ${g}: samples follow the value, which is reciprocal and has mean cosine g`, (t) => {
      const { passed, message } = agreement(phase, g);
      t.true(passed, message);
      allNear(t, evaluate(phase, g, [0, 1, 0]), evaluate(phase, g, WO, [0, 1, 0]));
      const cosines = Array.from(
        { length: 2000 },
        (_, step) => -dot(WO, draw(phase, g, (step + 0.5) / 2000, 0.3 + (step % 2) / 2)),
      );
      allNear(t, cosines.reduce((a, b) => a + b) / 2000, g, 1e-3);
    });
  }

  test(`${name}: 0 and almost 1 give a direction of finite pdf`, (t) => {
    for (const g of [-0.9999, 0, 0.9999]) {
      for (const u of [0, 1 - 2 ** -24]) {
        const wi = draw(phase, g, u, u);
        allNear(t, length(wi), 1);
        t.true(evaluate(phase, g, wi) > 0 && evaluate(phase, g, wi) < Infinity);
      }
    }
  });
}

test('Rayleigh scattering is twice as strong along the ray as across it', (t) => {
  const along = (wi) => evaluate(enums.PhaseKind.Rayleigh, 0, wi, [0, 0, 1]);
  allNear(t, [along([0, 0, 1]), along([1, 0, 0])], [3 / (8 * Math.PI), 3 / (16 * Math.PI)]);
});

test('the harness refuses a phase function whose g is a little off', (t) => {
  t.false(agreement(enums.PhaseKind.HenyeyGreenstein, 0.5, 0.55).passed);
});

test('the harness has the tabulated tails of χ²', (t) => {
  allNear(
    t,
    [chiSquareTail(3.841, 1), chiSquareTail(23.209, 10), chiSquareTail(149.449, 100)],
    [0.05, 0.01, 0.001],
    2e-5,
  );
});
