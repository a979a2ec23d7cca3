import { Slice } from '../memory/arrays';
import { Film } from './sums';
import { View } from './view';

/** An integrator numbers any further kinds of task itself, from 1. */
export const enum TaskKind {
  /** The samples of each pixel of a tile, by the view's integrator. */
  Tile,
  /** The layers of the first surface, for a range of the window's pixels. It is beyond any integrator's kinds. */
  Surfaces = 256,
  /** Paths that measure the noise of some blocks of the film, and add nothing to it. */
  Survey,
  /** The same for `path`, which measures the light before and after the first bounce apart. */
  SplitSurvey,
}

/** A work unit, as the kernel sees it. */
@unmanaged
export class Task {
  kind: i32;
  view: View;
  firstPass: i32;
  passCount: i32;
  /** For a tile: its place on the film, and the sums of this unit's samples. */
  x: i32;
  y: i32;
  width: i32;
  height: i32;
  film: Film;
  /** Row by row, whether each pixel takes samples. Without it, all do. */
  active: Slice<bool> | null;
  /** Row by row, how many samples each pixel takes a pass, from `surveyPass` on. Without it, each takes one. */
  splits: Slice<u8> | null;
  surveyPass: i32;
  /** For other work: which particles, chains or pixels. */
  first: i32;
  count: i32;
  /** This unit's own input, which it may change. */
  input: usize;
  inputBytes: usize;
  /** What all units of the batch read, such as a photon map. It holds no addresses, so that it can travel. */
  shared: usize;
  sharedBytes: usize;
  /** The address of a word that another thread sets to ask for an early end. */
  stopFlag: usize;
  logging: bool;
  /** Set by the kernel, and good until its next call. */
  counters: Slice<f64>;
}

export let task: Task = changetype<Task>(0);

export function useTask(next: Task): void {
  task = next;
}

/** Ask between samples. A unit that ends early is dropped, or shown only as a preview. */
export function shouldStop(): bool {
  return atomic.load<i32>(task.stopFlag) !== 0;
}
