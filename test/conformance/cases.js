// Small scenes with known values, from the manifest `cases/cases.json`. Each is rendered by the command.
import assert from 'node:assert';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readImage } from 'lumenflow';
import { lumenflow } from '../support/command.js';
import { meanColor } from '../support/frames.js';

/** The integrators that each group of the manifest is rendered with. Its other group needs layers that Lumenflow lacks. */
const INTEGRATORS = { reading: [undefined], surfaces: ['path', 'bdpt', 'vcm'] };

async function rendered(scene, args) {
  const folder = await mkdtemp(join(tmpdir(), 'lumenflow-'));
  try {
    const { code, stderr } = await lumenflow(['render', scene, ...args, '-o', 'case.exr'], folder);
    assert.equal(code, 0, stderr);
    return await readImage(join(folder, 'case.exr'));
  } finally {
    await rm(folder, { recursive: true });
  }
}

async function holds(folder, { scene, args, window = [0, 0, 1, 1], want, tolerance, min = -Infinity, max = Infinity }) {
  const frame = await rendered(join(folder, scene), args);
  const pixels = window.map((share, side) => Math.round(share * (side % 2 === 0 ? frame.width : frame.height)));
  const seen = meanColor(frame, pixels);
  const note = `the mean is ${seen.map((value) => value.toPrecision(4)).join(', ')}`;
  for (const [channel, value] of seen.entries()) {
    const inChannel = (given) => given[channel] ?? given;
    if (want === undefined)
      assert(value >= inChannel(min) && value <= inChannel(max), `${note}, not from ${min} to ${max}`);
    else assert(Math.abs(value - inChannel(want)) <= tolerance, `${note}, not within ${tolerance} of ${want}`);
  }
  return note;
}

export default async (shared) => {
  const folder = join(shared, 'cases');
  const cases = JSON.parse(await readFile(join(folder, 'cases.json'), 'utf8'));
  return cases.flatMap(({ group, name, args, ...rest }) =>
    (INTEGRATORS[group] ?? []).map((integrator) => ({
      name: `case ${name}${integrator ? ` under ${integrator}` : ''}`,
      run: () => holds(folder, { ...rest, args: integrator ? [...args, '--integrator', integrator] : args }),
    })),
  );
};
