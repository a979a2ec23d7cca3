// Writes the albedo tables of the principled BSDF. Run it after changing a lobe or a table's coordinates:
//   node scripts/albedo-tables/index.js [NAME...]
// The result is committed, so that every machine renders with the same numbers, and the build need not wait for it.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { brotliCompressSync } from 'node:zlib';
import { nodesOf } from './grid.js';
import { planeOf } from './plane.js';
import { TABLES } from './tables.js';

const FILE = new URL('../../src/stages/build-bvh/materials/albedo-tables.json', import.meta.url);

/** The inverse of `decodeTable` in albedo-tables.ts, beside the file. */
function encode(numbers) {
  const differences = numbers.map((number, at) => number - (numbers[at - 2] ?? 0));
  const bytes = Uint8Array.from([...differences, ...differences.map((difference) => difference >> 8)]);
  return brotliCompressSync(bytes).toString('base64');
}

function compute(table) {
  const { alphas, ratios, extras } = table.nodes;
  const numbers = nodesOf(extras).flatMap((extra) =>
    nodesOf(ratios).flatMap((ratio) => nodesOf(alphas).flatMap((alpha) => planeOf(table, alpha, ratio, extra))),
  );
  return { ...table.nodes, data: encode(numbers) };
}

const named = process.argv.slice(2);
const stored = named.length > 0 && existsSync(FILE) ? JSON.parse(readFileSync(FILE, 'utf8')) : {};
for (const name of named.length > 0 ? named : Object.keys(TABLES)) stored[name] = compute(TABLES[name]);
writeFileSync(FILE, `${JSON.stringify(stored, undefined, 2)}\n`);
