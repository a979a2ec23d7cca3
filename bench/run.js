// npm run bench -- [--tungsten PROGRAM] [--cuvcuv PROGRAM] [--blender PROGRAM] [--other PROGRAM]
//   [--shared DIR] [--seeds N] [--scenes A,B] [SUITE... | all]
import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

/** A few minutes in all. */
const QUICK = ['samples', 'rays', 'threads', 'memory', 'whole-command', 'obj-load'];
const SUITES = [
  ...QUICK,
  'path-efficiency',
  'integrators',
  'many-lights',
  'sky-lit-room',
  'auto',
  'noise',
  'cycles',
  'growth',
  'convergence',
  'bdpt-efficiency',
  'sppm-efficiency',
  'farm',
  'metropolis',
  'other-build',
  'responsiveness',
  'set-up',
];
const PEERS = ['tungsten', 'cuvcuv', 'blender'];

const flags = Object.fromEntries(
  [...PEERS, 'other', 'shared', 'seeds', 'scenes'].map((name) => [name, { type: 'string' }]),
);
const { values, positionals } = parseArgs({ options: flags, allowPositionals: true });

/** From its flag, from a variable such as TUNGSTEN, or on the PATH. */
function peer(name) {
  const named = values[name] ?? process.env[name.toUpperCase()];
  const places = named
    ? [resolve(named)]
    : (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name));
  return places.find(existsSync);
}

function lineOf({ measure, peer: name, ours, theirs, unit, ratio, interval, untrimmedRatio }) {
  const figure = (value) => Number(value.toPrecision(3)).toLocaleString('en');
  const doubt = interval ? ` (${interval.map(figure).join(' to ')})` : '';
  const untrimmed = untrimmedRatio ? ` (untrimmed ${figure(untrimmedRatio)}x)` : '';
  const compared =
    theirs === undefined
      ? [name ? `${name} is missing` : '', '']
      : [`${name}: ${figure(theirs)}`, `${figure(ratio)}x${doubt}${untrimmed}`];
  return `| ${[measure, `${figure(ours)} ${unit}`, ...compared].join(' | ')} |`;
}

const shared = resolve(values.shared ?? fileURLToPath(new URL('../../shared', import.meta.url)));
const chosen = positionals.includes('all') ? SUITES : positionals.length > 0 ? positionals : QUICK;
const unknown = chosen.find((name) => !SUITES.includes(name));
if (unknown || !existsSync(shared)) {
  console.error(
    unknown
      ? `there is no suite ${unknown}; choose from ${SUITES.join(', ')}`
      : `${shared} is missing: name the folder of scenes with --shared`,
  );
  process.exit(2);
}

const options = {
  shared,
  other: values.other && resolve(values.other),
  scenes: values.scenes?.split(','),
  seeds: Number(values.seeds ?? 3),
  ...Object.fromEntries(PEERS.map((name) => [name, peer(name)])),
};
console.log('| measure | ours | peer | ratio |\n| --- | --- | --- | --- |');
for (const name of chosen) {
  const { default: suite } = await import(`./${name}.js`);
  for (const result of await suite(options)) console.log(lineOf(result));
}
