import test from 'ava';
import fc from 'fast-check';
import { probeHeap } from '../support/probes.js';

const { kernel } = probeHeap();
const between = (min, max) => fc.float({ min: Math.fround(min), max: Math.fround(max), noNaN: true });

const cases = {
  exp: [Math.exp, [between(-80, 80)], 'relative'],
  log: [Math.log, [between(1e-30, 1e30)]],
  acos: [Math.acos, [between(-1, 1)]],
  atan2: [Math.atan2, [between(-9, 9), between(-9, 9).filter((x) => Math.abs(x) > 1e-20)]],
  cosineOfTurns: [(turns) => Math.cos(2 * Math.PI * turns), [between(-1, 1)]],
  sineOfTurns: [(turns) => Math.sin(2 * Math.PI * turns), [between(-1, 1)]],
};

for (const [name, [exact, inputs, measure]] of Object.entries(cases)) {
  test(`${name} is within 1e-6 of the double-precision value`, (t) => {
    const agrees = (...values) => {
      const expected = exact(...values);
      const size = measure === 'relative' ? expected : Math.max(1, Math.abs(expected));
      return Math.abs(kernel[name](...values) - expected) <= 1e-6 * size;
    };
    t.notThrows(() => fc.assert(fc.property(...inputs, agrees), { seed: 1, numRuns: 2000 }));
  });
}
