import test from 'ava';
import fc from 'fast-check';
import { mutationsOf } from '../meshes/mutations.js';
import { SAMPLES } from './samples.js';
import { attemptFiles } from './support.js';

const VALUE = /"[^"]*"(?!:)|-?\d[\d.]*|true|false/g;
const JSON_VALUES = ['null', '[]', '{}', '[[1]]', '0', '-1', '1e400', '1e-320', '""', '"constructor"', 'true'];
const XML_VALUES = ['', '0', '-1', 'NaN', '1e400', '0 0 0', '1:', '$x', 'constructor', 'leaf', 'group', 's.xml'];

/** Keeps the syntax, which damage to bytes seldom does, and so reaches the importer behind the parser. */
function swapsOf(text) {
  const found = [...text.matchAll(text.startsWith('{') ? VALUE : /"[^"]*"/g)];
  const odd = text.startsWith('{') ? JSON_VALUES : XML_VALUES.map((value) => `"${value}"`);
  const value = fc.oneof(fc.constantFrom(...odd), fc.constantFrom(...found.map(([each]) => each)));
  const swap = ([{ 0: old, index }, fresh]) => text.slice(0, index) + fresh + text.slice(index + old.length);
  return fc.tuple(fc.constantFrom(...found), value).map(swap);
}

for (const [name, contents] of Object.entries(SAMPLES)) {
  const [[path, text]] = Object.entries(contents);

  test(`${name}: the sample is understood in full`, async (t) => {
    const { error, warnings } = await attemptFiles(contents);
    t.deepEqual([error, ...warnings], [undefined]);
  });

  test(`${name}: a damaged file gives a scene, or errors that name a file`, async (t) => {
    const property = fc.asyncProperty(fc.oneof(mutationsOf(text), swapsOf(text), swapsOf(text)), async (damaged) => {
      const { error } = await attemptFiles({ ...contents, [path]: damaged });
      return (error?.problems ?? []).every(({ file, message }) => file && message);
    });
    await t.notThrowsAsync(fc.assert(property, { seed: 1, numRuns: 150 }));
  });
}
