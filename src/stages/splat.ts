import { RenderError } from '../domain/errors.js';
import { pixelCount } from '../domain/tiles.js';
import { addCounters, type Batch, type Delta, type Job, type RenderState } from '../domain/work.js';
import { scheduleOf } from '../integrators/table.js';
import { Layout } from '../runtime/layout.generated.js';
import { indicesOf } from '../runtime/record.js';

const SPLAT = indicesOf(Layout.Splat, Float32Array);

function addSplats(sums: Float64Array, records: Uint8Array): void {
  const aligned = records.byteOffset % 4 === 0 ? records : new Uint8Array(records);
  const floats = new Float32Array(aligned.buffer, aligned.byteOffset, aligned.length / 4);
  const words = new Uint32Array(aligned.buffer, aligned.byteOffset, floats.length);
  const { red, green, blue, pixel, stride } = SPLAT;
  for (let at = 0; at < floats.length; at += stride) {
    const place = 3 * words[at + pixel];
    sums[place] += floats[at + red];
    sums[place + 1] += floats[at + green];
    sums[place + 2] += floats[at + blue];
  }
}

/** Pass by pass, then unit by unit: the one order that no grouping of passes into batches can change. */
function foldSplats(job: Job, earlier: Float64Array | undefined, deltas: readonly Delta[]): Float64Array | undefined {
  const passes = deltas.reduce((max, { splats = [] }) => Math.max(max, splats.length), 0);
  if (passes === 0) return earlier;
  const layers = 1 + (scheduleOf(job).layers?.(job).length ?? 0);
  const sums = earlier?.slice() ?? new Float64Array(3 * layers * pixelCount(job.film));
  for (let pass = 0; pass < passes; pass++) {
    for (const { splats } of deltas) if (splats?.[pass]) addSplats(sums, splats[pass]);
  }
  return sums;
}

function foldTiles(state: RenderState, batch: Batch, deltas: readonly Delta[]): RenderState['tiles'] {
  const tiles = [...state.tiles];
  for (const { index, sums } of deltas) {
    const { tile } = batch.units[index];
    if (tile && sums) tiles[tile.index] = sums;
  }
  return tiles;
}

/** One complete delta for each unit, in the units' order; undefined if any is missing. */
export function completeSet(batch: Batch, deltas: readonly Delta[]): Delta[] | undefined {
  const byIndex = new Map(deltas.filter(({ complete }) => complete).map((delta) => [delta.index, delta]));
  const ordered = batch.units.flatMap(({ index }) => byIndex.get(index) ?? []);
  return ordered.length === batch.units.length ? ordered : undefined;
}

/** Folds a batch's results into the state. They may come in any order, and more than once. */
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

/** The pixels that an unfinished batch did reach. Good to look at, but not to go on from. */
export function previewOf(state: RenderState, batch: Batch, deltas: readonly Delta[]): RenderState {
  return { ...state, tiles: foldTiles(state, batch, deltas) };
}
