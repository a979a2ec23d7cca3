// The probes are built without optimisation, so their call graph is that of the source.
import { readFileSync } from 'node:fs';
import binaryen from 'assemblyscript/binaryen';
import test from 'ava';
import { cyclesIn } from '../support/cycles.js';

test('no function of the kernel calls itself, even through others', (t) => {
  const text = binaryen.readBinary(readFileSync(new URL('../../build/probes.wasm', import.meta.url))).emitText();
  const calls = new Map(
    text
      .split('\n (func $')
      .filter((body) => body.startsWith('src/kernel/'))
      .map((body) => [body.match(/^\S+/)[0], body.match(/(?<=\(call \$)[^\s)]+/g) ?? []]),
  );
  t.true([...calls.values()].flat().some((callee) => calls.has(callee)));
  t.deepEqual(cyclesIn(calls), []);
  t.false(text.includes('call_indirect'));
});
