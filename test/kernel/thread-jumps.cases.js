// The build's jump threading, on random conditions whose parts record the order in which they run.
import test from 'ava';
import fc from 'fast-check';
import { threadJumps } from '../../scripts/thread-jumps.js';

const INPUT_BITS = 4;
let labels = 0;

function block([exit, constant, early, value, last]) {
  const label = `$block${labels++}`;
  const exits = `(drop (br_if ${label} ${constant} ${exit})) (if ${early} (then (br ${label} ${value})))`;
  return `(block ${label} (result i32) ${exits} ${last})`;
}

const constant = fc.nat(2).map((value) => `(i32.const ${value})`);
const { condition } = fc.letrec((tie) => {
  const part = tie('condition');
  return {
    condition: fc.oneof(
      { maxDepth: 3 },
      fc.nat(INPUT_BITS - 1).map((bit) => `(call $bit (i32.const ${bit}))`),
      constant,
      part.map((inner) => `(i32.eqz ${inner})`),
      fc.tuple(part, part, part).map(([a, b, c]) => `(if (result i32) ${a} (then ${b}) (else ${c}))`),
      fc.tuple(part, constant, part, part, part).map(block),
    ),
  };
});

/** For each input, the bits that `run` asks for, and then its result. */
function behaviourOf(binaryen, text) {
  const module = binaryen.parseText(text);
  const compiled = new WebAssembly.Module(module.emitBinary());
  module.dispose();
  return Array.from({ length: 2 ** INPUT_BITS }, (_, input) => {
    const asked = [];
    const bit = (place) => {
      asked.push(place);
      return (input >> place) & 1;
    };
    const result = new WebAssembly.Instance(compiled, { host: { bit } }).exports.run();
    return [...asked, result];
  });
}

const moduleOf = (exit, choice) => `(module (import "host" "bit" (func $bit (param i32) (result i32)))
  (func (export "run") (result i32)
    (block $out (br_if $out ${exit}) (return (if (result i32) ${choice} (then (i32.const 7)) (else (i32.const 8)))))
    (i32.const 9)))`;

test('threading jumps changes neither a result nor the order of effects', async (t) => {
  // It awaits at its top level, which would delay the declaration of these tests.
  const { default: binaryen } = await import('assemblyscript/binaryen');
  const keeps = (exit, choice) => {
    const text = moduleOf(exit, choice);
    t.deepEqual(behaviourOf(binaryen, threadJumps(text)), behaviourOf(binaryen, text));
  };
  fc.assert(fc.property(condition, condition, keeps), { seed: 3, numRuns: 100 });
});

test('threading jumps leaves no value between a conjunction and its test', (t) => {
  const both = '(if (result i32) (call $bit (i32.const 0)) (then (call $bit (i32.const 1))) (else (i32.const 0)))';
  t.notRegex(threadJumps(moduleOf(both, both)), /\(if \(result/);
});
