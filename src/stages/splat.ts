import { RenderError } from '../domain/errors.js';
import { Accumulator, addSums, type Sums, zeroSums } from '../domain/sums.js';
import { pixelCount } from '../domain/tiles.js';
import { addCounters, type Batch, type Delta, type Job, type RenderState, type TileSums } from '../domain/work.js';
import { scheduleOf } from '../integrators/table.js';
import { Layout } from '../runtime/layout.generated.js';
import { indicesOf } from '../runtime/record.js';

const SPLAT = indicesOf(Layout.Splat, Float32Array);

/** The pixels that a splat may go to: the window's, once for the picture and once for each further layer. */
export const splatPixelCount = (job: Job): number =>
  (1 + (scheduleOf(job).layers?.(job).length ?? 0)) * pixelCount(job.film);

function addSplats(sums: Accumulator, records: Uint8Array): void {
  const aligned = records.byteOffset % 4 === 0 ? records : new Uint8Array(records);
  const floats = new Float32Array(aligned.buffer, aligned.byteOffset, aligned.length / 4);
  const words = new Uint32Array(aligned.buffer, aligned.byteOffset, floats.length);
  const { red, pixel, stride } = SPLAT;
  for (let at = 0; at < floats.length; at += stride) {
    const first = 3 * words[at + pixel];
    for (let component = 0; component < 3; component++) sums.addTerm(first + component, floats[at + red + component]);
  }
}

function foldSplats(job: Job, earlier: Sums | undefined, deltas: readonly Delta[]): Sums | undefined {
  const lists = deltas.flatMap(({ splats }) => splats ?? []);
  if (lists.length === 0) return earlier;
  const sums = new Accumulator(earlier ?? zeroSums(3 * splatPixelCount(job)));
  for (const records of lists) addSplats(sums, records);
  return sums.finish();
}

function addTiles(earlier: TileSums | undefined, added: TileSums): TileSums {
  const total = { ...earlier };
  for (const [name, sums] of Object.entries(added)) total[name] = name in total ? addSums(total[name], sums) : sums;
  return total;
}

function foldTiles(state: RenderState, batch: Batch, deltas: readonly Delta[]): RenderState['tiles'] {
  const tiles = [...state.tiles];
  for (const { index, sums } of deltas) {
    const { tile } = batch.units[index];
    if (tile && sums) tiles[tile.index] = addTiles(tiles[tile.index], sums);
  }
  return tiles;
}

/** At most one delta for each unit, in the units' order. */
function inOrder(batch: Batch, deltas: readonly Delta[]): Delta[] {
  const byIndex = new Map(deltas.map((delta) => [delta.index, delta]));
  return batch.units.flatMap(({ index }) => byIndex.get(index) ?? []);
}

/** One complete delta for each unit, in the units' order; undefined if any is missing. */
export function completeSet(batch: Batch, deltas: readonly Delta[]): Delta[] | undefined {
  const complete = deltas.filter((delta) => delta.complete);
  const ordered = inOrder(batch, complete);
  return ordered.length === batch.units.length ? ordered : undefined;
}

/** Adds a batch's results to a state, and returns the new one. They may come in any order, and more than once. */
export function splat(job: Job, state: RenderState, batch: Batch, results: readonly Delta[]): RenderState {
  const deltas = completeSet(batch, results);
  if (!deltas) throw new RenderError('the trace stage ended without a result for every work unit');
  const folded: RenderState = {
    passes: state.passes + batch.passes,
    tiles: foldTiles(state, batch, deltas),
    splats: foldSplats(job, state.splats, deltas),
    memory: state.memory,
    counters: deltas.reduce((total, { counters }) => addCounters(total, counters), state.counters),
  };
  return { ...folded, memory: scheduleOf(job).remember?.(job, folded, batch, deltas) ?? state.memory };
}

/** The pixels that an unfinished batch did reach. It is good to look at, but a render cannot go on from it. */
export function previewOf(state: RenderState, batch: Batch, deltas: readonly Delta[]): RenderState {
  return { ...state, tiles: foldTiles(state, batch, inOrder(batch, deltas)) };
}
