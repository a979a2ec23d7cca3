import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import test from 'ava';
import { InputError } from 'lumenflow';
import { addSums } from '../../dist/domain/sums.js';
import { checkpointToResume, readCheckpoint, writeCheckpoint } from '../../dist/pipeline/checkpoint/store.js';
import { scratchFolder } from '../support/command.js';

const OLD = fileURLToPath(new URL('../../fixtures/version-1/bdpt.ckpt', import.meta.url));
const HEADER_START = 'Lumenflow checkpoint\n'.length + 4;

/** A file of each version, with the same contents. */
async function filesOf(t) {
  const folder = scratchFolder(t);
  const files = { 1: join(folder, '1.ckpt'), 2: join(folder, '2.ckpt') };
  writeFileSync(files[1], readFileSync(OLD));
  await writeCheckpoint(files[2], await readCheckpoint(OLD));
  return files;
}

/** Leaves the checksum right, so that only the header's own check can object. */
function editHeader(file, edit) {
  const bytes = readFileSync(file);
  const end = HEADER_START + bytes.readUInt32LE(HEADER_START - 4);
  const header = JSON.parse(bytes.subarray(HEADER_START, end));
  const json = Buffer.from(edit(header) ?? JSON.stringify(header));
  const body = Buffer.concat([bytes.subarray(0, HEADER_START), json, bytes.subarray(end, -32)]);
  body.writeUInt32LE(json.length, HEADER_START - 4);
  writeFileSync(file, Buffer.concat([body, createHash('sha256').update(body).digest()]));
}

test('a state comes back as it was written, with bins of either type', async (t) => {
  const file = join(scratchFolder(t), 'a.ckpt');
  const old = await readCheckpoint(OLD);
  const grown = (sums, doublings = 20) => (doublings === 0 ? sums : grown(addSums(sums, sums), doublings - 1));
  const tiles = old.state.tiles.map((tile) => ({ ...tile, variance: grown(tile.variance) }));
  t.true(tiles[0].variance.bins instanceof Float64Array && tiles[0].color.bins instanceof Int32Array);
  for (const splats of [old.state.splats, grown(old.state.splats), undefined]) {
    const state = { ...old.state, tiles, splats, memory: { odd: Uint8Array.of(1, 2, 3) } };
    await writeCheckpoint(file, { ...old, state });
    t.deepEqual((await readCheckpoint(file)).state, state);
  }
});

const set = (change) => (header) => void Object.assign(header, change);
const faults = [
  ['no JSON', [1, 2], () => '{"version', /: header: the checkpoint is damaged: .*JSON/],
  ['no object', [1, 2], () => 'null', /: header: expected an object, found null/],
  ['a negative count', [1, 2], set({ passes: -1 }), /: header\.passes: expected a whole number/],
  ['no job', [1, 2], set({ job: undefined }), /: header\.job: is missing/],
  ['a bad film', [1, 2], ({ job }) => void Object.assign(job.film, { width: 'wide' }), /header\.job\.film\.width: /],
  ['a vast array', [1, 2], set({ memory: { a: 2 ** 50 } }), /damaged: it ends at byte \d+, and should go on/],
  ['a later version', [1, 2], set({ version: 3 }), /of version 3, newer than 2; update/],
  ['a short tile', [1], set({ tiles: [[8, 0]] }), /header\.tiles: entry 0 is not the size of its tile/],
  ['short splats', [1], set({ splats: 8 }), /header\.splats: is not the size of the film/],
  ['a missing channel', [2], set({ tiles: [{ color: 'int32' }] }), /header\.tiles: entry 0 should have the channels/],
  ['too many tiles', [2], set({ tiles: [{}, {}] }), /header\.tiles: has 2 entries, but the film has 1/],
];

for (const [what, versions, edit, message] of faults) {
  test(`a header with ${what} is refused with the file, the place and the cause`, async (t) => {
    const files = await filesOf(t);
    for (const version of versions) {
      editHeader(files[version], edit);
      const resuming = checkpointToResume(
        files[version],
        () => ({}),
        () => {},
      );
      const { problems } = await t.throwsAsync(resuming, { instanceOf: InputError, message });
      t.is(problems[0].file, files[version]);
    }
  });
}

test('a checkpoint whose digests are of another version opens, but does not resume', async (t) => {
  const { 2: file } = await filesOf(t);
  const { fingerprint } = await readCheckpoint(file);
  t.truthy(
    await checkpointToResume(
      file,
      () => fingerprint,
      () => {},
    ),
  );
  editHeader(file, set({ digestVersion: 2 }));
  t.is((await readCheckpoint(file)).state.passes, 16);
  await t.throwsAsync(
    checkpointToResume(
      file,
      () => fingerprint,
      () => {},
    ),
    { message: /digests are of version 2/ },
  );
});
