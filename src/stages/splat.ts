import { RenderError } from '../domain/errors.js';
import { once } from '../domain/once.js';
import { Accumulator, addSums, zeroSums } from '../domain/sums.js';
import { pixelCount } from '../domain/tiles.js';
import { addCounters, type Batch, type Delta, type Job, type RenderState, type TileSums } from '../domain/work.js';
import { scheduleOf } from '../integrators/table.js';
import { Layout } from '../runtime/layout.generated.js';
import { indicesOf } from '../runtime/record.js';
import { gatherSurfaces, isSurfaceBatch } from './surfaces/batch.js';
import { allocate, isSurvey } from './survey/survey.js';

const SPLAT = indicesOf(Layout.Splat, Float32Array);

/** The pixels that a splat may go to: the window's, once for the picture and once for each further layer. */
export const splatPixelCount = (job: Job): number =>
  (1 + (scheduleOf(job).layers?.(job).length ?? 0) + (job.lightLayers?.length ?? 0)) * pixelCount(job.film);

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

function addTiles(earlier: TileSums | undefined, added: TileSums): TileSums {
  const total = { ...earlier };
  for (const [name, sums] of Object.entries(added)) total[name] = name in total ? addSums(total[name], sums) : sums;
  return total;
}

/** A state's film, with some of one batch's deltas added to it. They may come in any order. */
class FilmSum {
  /** By unit. */
  readonly added = new Map<number, Delta>();
  readonly tiles: (TileSums | undefined)[];
  private splats?: Accumulator;

  constructor(
    readonly state: RenderState,
    private readonly batch: Batch,
  ) {
    this.tiles = [...state.tiles];
  }

  addTile({ index, sums }: Delta): void {
    const { tile } = this.batch.units[index];
    if (tile && sums) this.tiles[tile.index] = addTiles(this.tiles[tile.index], sums);
  }

  add(job: Job, delta: Delta): void {
    if (this.added.has(delta.index)) return;
    this.added.set(delta.index, delta);
    this.addTile(delta);
    if (!delta.splats) return;
    this.splats ??= new Accumulator(this.state.splats ?? zeroSums(3 * splatPixelCount(job)));
    addSplats(this.splats, delta.splats);
  }

  finish(): Pick<RenderState, 'tiles' | 'splats'> {
    return { tiles: this.tiles, splats: this.splats?.finish() ?? this.state.splats };
  }
}

const begun = new WeakMap<Batch, FilmSum>();

/**
 * Does `splat`'s adding for one delta as it arrives, while the threads still trace, so that they need not wait for it
 * between batches. It changes no result: `splat` uses that work only if it is given the same state and deltas.
 */
export function splatAhead(job: Job, state: RenderState, batch: Batch, delta: Delta): void {
  if (delta.complete) once(begun, batch, () => new FilmSum(state, batch)).add(job, delta);
}

function filmOf(job: Job, state: RenderState, batch: Batch, deltas: readonly Delta[]): ReturnType<FilmSum['finish']> {
  const ahead = begun.get(batch);
  begun.delete(batch);
  const fits = ahead?.state === state && [...ahead.added].every(([index, delta]) => deltas[index] === delta);
  const sum = fits ? ahead : new FilmSum(state, batch);
  for (const delta of deltas) sum.add(job, delta);
  return sum.finish();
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
  if (isSurfaceBatch(batch)) return { ...state, surfaces: gatherSurfaces(job, batch, deltas) };
  const counters = deltas.reduce((total, delta) => addCounters(total, delta.counters), state.counters);
  if (isSurvey(batch.units[0])) return { ...state, counters, allocation: allocate(job, state, batch, deltas) };
  const folded = { ...state, passes: state.passes + batch.passes, ...filmOf(job, state, batch, deltas), counters };
  return { ...folded, memory: scheduleOf(job).remember?.(job, folded, batch, deltas) ?? state.memory };
}

/** The pixels that an unfinished batch did reach. It is good to look at, but a render cannot go on from it. */
export function previewOf(state: RenderState, batch: Batch, deltas: readonly Delta[]): RenderState {
  const sum = new FilmSum(state, batch);
  for (const delta of inOrder(batch, deltas)) sum.addTile(delta);
  return { ...state, tiles: sum.tiles };
}
