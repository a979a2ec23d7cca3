import test from 'ava';
import fc from 'fast-check';
import { Accumulator, addSums, totalAt, zeroSums } from '../../dist/domain/sums.js';

const SEEDED = { seed: 1, numRuns: 300 };

function sumOf(terms) {
  const sums = new Accumulator(zeroSums(1));
  for (const term of terms) sums.addTerm(0, term);
  return sums.finish();
}

/** Floats of both signs within 2⁶⁰ of one another, anywhere in their range. Whole mantissas make ties in rounding common. */
const floats = fc.integer({ min: -149, max: 40 }).chain((lowest) => {
  const term = fc.tuple(fc.integer({ min: -(2 ** 24), max: 2 ** 24 }), fc.nat(60));
  return fc.array(
    term.map(([mantissa, exponent]) => mantissa * 2 ** (lowest + exponent)),
    { minLength: 1, maxLength: 40 },
  );
});
const terms = fc.oneof(
  floats,
  floats.map((list) => list.map((value) => value ** 2)),
);
const shuffled = (list) => fc.shuffledSubarray(list, { minLength: list.length });

test('any order and any grouping of the terms gives the same bins', (t) => {
  const regrouped = terms.chain((list) => fc.tuple(fc.constant(list), shuffled(list), fc.infiniteStream(fc.nat(4))));
  fc.assert(
    fc.property(regrouped, ([list, reordered, choices]) => {
      const groups = [[], [], [], [], []];
      for (const term of reordered) groups[choices.next().value].push(term);
      const [a, b, c, d, e] = groups.map(sumOf);
      t.deepEqual(addSums(addSums(a, b), addSums(c, addSums(d, e))), sumOf(list));
    }),
    SEEDED,
  );
});

test('no term loses more than 2⁻²⁴ of the largest, and a float alone is kept exactly', (t) => {
  const exact = (value) => BigInt(value * 2 ** 400);
  fc.assert(
    fc.property(terms, (list) => {
      const error = Number(list.reduce((sum, term) => sum + exact(term), -exact(totalAt(sumOf(list), 0)))) / 2 ** 400;
      return Math.abs(error) <= list.length * 2 ** -24 * Math.max(...list.map(Math.abs));
    }),
    SEEDED,
  );
  const finite = fc.float({ noNaN: true, noDefaultInfinity: true });
  fc.assert(
    fc.property(finite, (value) => totalAt(sumOf([value]), 0) === value),
    SEEDED,
  );
  t.deepEqual(sumOf([1, Number.NaN, Infinity]), sumOf([1]));
});

test('the mean of 2³¹ equal terms is that term, however dark or bright', (t) => {
  for (const value of [1e-38, 1e-20, 1e-6, 0.3, 127.99999, 1e6, 1e20, 3e38].map(Math.fround)) {
    let sums = sumOf([value]);
    for (let doubling = 0; doubling < 31; doubling++) sums = addSums(sums, sums);
    t.is(totalAt(sums, 0) / 2 ** 31, value);
  }
});

test('bins take 32 bits for as long as they fit, whatever they passed through', (t) => {
  const worst = 127.99999;
  t.true(sumOf(Array(255).fill(worst)).bins instanceof Int32Array);
  t.true(sumOf(Array(257).fill(worst)).bins instanceof Float64Array);
  t.deepEqual(sumOf([...Array(300).fill(worst), ...Array(299).fill(-worst)]), sumOf([worst]));
});
