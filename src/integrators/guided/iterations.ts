/** When the guide is trained, and on how many paths. It depends on the film alone. */
import { clamp } from '../../domain/clamp.js';
import type { Film } from '../../domain/scene/film.js';
import { pixelCount, windowOf } from '../../domain/tiles.js';

const MIN_FIRST_PATHS = 512;
const MAX_FIRST_PATHS = 8192;
/** Iterations stop growing here, but still come ever more rarely. */
const MAX_PATHS = 2 ** 21;
/** These come before the first pass, so that no pass is unguided and all can count equally. */
const INITIAL_ITERATIONS = 6;
// Each iteration has so many times the paths of the one before.
const INITIAL_GROWTH = 1.4;
const LATER_GROWTH = 2;
/** A later one waits until the film has this many times its paths. Training then adds about a tenth to the paths. */
const PATHS_PER_TRAINING_PATH = 16;
const PATHS_PER_BLOCK = 128;
/** 16 MiB of the checkpoint. */
const MAX_SAMPLES = 2 ** 18;

export interface IterationPlan {
  /** It comes before the pass of this index. */
  readonly pass: number;
  readonly columns: number;
  readonly rows: number;
  readonly pathsPerBlock: number;
  /** How many samples are kept after it. */
  readonly capacity: number;
}

export function iterationPlan(film: Film, iteration: number): IterationPlan {
  const pixels = pixelCount(film);
  const { width, height } = windowOf(film);
  const initial = Math.min(iteration, INITIAL_ITERATIONS - 1);
  const growth = INITIAL_GROWTH ** initial * LATER_GROWTH ** (iteration - initial);
  const grown = clamp(pixels, MIN_FIRST_PATHS, MAX_FIRST_PATHS) * growth;
  const paths = Math.min(grown, MAX_PATHS);
  const blocks = Math.round(paths / PATHS_PER_BLOCK);
  const columns = Math.min(blocks, Math.ceil(Math.sqrt((blocks * width) / height)));
  return {
    pass: iteration < INITIAL_ITERATIONS ? 0 : Math.ceil((PATHS_PER_TRAINING_PATH * grown) / pixels),
    columns,
    rows: Math.round(blocks / columns),
    pathsPerBlock: PATHS_PER_BLOCK,
    capacity: Math.min(paths, MAX_SAMPLES),
  };
}
