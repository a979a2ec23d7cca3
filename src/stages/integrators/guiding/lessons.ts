/** When the guide is trained, and on how many paths. It depends on the film alone. */
import { clamp } from '../../../domain/clamp.js';
import type { Film } from '../../../domain/scene/film.js';
import { pixelCount, windowOf } from '../../../domain/tiles.js';

const LEAST_FIRST_PATHS = 512;
const MOST_FIRST_PATHS = 8192;
/** Lessons stop growing here, but still come ever more rarely. */
const MOST_PATHS = 2 ** 21;
const GROWTH = 1.4;
/** These come before the first pass, so that no pass is unguided and all can count equally. */
const OPENING_LESSONS = 6;
/** A later one waits until the film has this many times its paths. Training then adds about a quarter to the paths. */
const PATIENCE = 12;
const PATHS_PER_BLOCK = 128;
/** 16 MiB of the checkpoint. */
const MOST_SIGHTINGS = 2 ** 18;

export interface LessonPlan {
  /** It comes before the pass of this index. */
  readonly pass: number;
  readonly columns: number;
  readonly rows: number;
  readonly pathsPerBlock: number;
  /** How many sightings are kept after it. */
  readonly capacity: number;
}

export function lessonPlan(film: Film, lesson: number): LessonPlan {
  const pixels = pixelCount(film);
  const { width, height } = windowOf(film);
  const grown = clamp(pixels, LEAST_FIRST_PATHS, MOST_FIRST_PATHS) * GROWTH ** lesson;
  const paths = Math.min(grown, MOST_PATHS);
  const blocks = Math.round(paths / PATHS_PER_BLOCK);
  const columns = Math.min(blocks, Math.ceil(Math.sqrt((blocks * width) / height)));
  return {
    pass: lesson < OPENING_LESSONS ? 0 : Math.ceil((PATIENCE * grown) / pixels),
    columns,
    rows: Math.round(blocks / columns),
    pathsPerBlock: PATHS_PER_BLOCK,
    capacity: Math.min(paths, MOST_SIGHTINGS),
  };
}
