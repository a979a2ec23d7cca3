// Into how many branches a pixel's paths split at their first bounce. The cleanest picture for the rays spent comes
// from counts in proportion to the root of relative variance over cost (Rath et al. 2022). Surveys measure both on a
// grid over the whole film, when a cell is first needed; so a crop is split as that part of the whole picture is.

import { max, maxInt, minInt } from '../../../math/scalar';
import { borrow, mark, release } from '../../../memory/scratch';
import { CameraSample } from '../../../records/ray';
import { PackedSurvey, packSurvey, raysOf, SplitGrid, statisticOf } from './memo';
import { CellSurvey, surveyCell } from './survey';

export const enum SplitLimit {
  /** Later passes repay longer surveys, and each stage has its own. */
  Stages = 3,
  Cells = 8192,
}

/** The film as a whole is judged by this many of its cells. */
const MAX_FILM_CELLS = 1024;
const BRIGHTNESS_CELLS = 61;
/** The camera's ray and the first shadow ray, which branches share. */
const SHARED_RAYS: f32 = 2;
/** A pixel's survey is interpolated from the cells whose centres are within this many sides. */
const TENT_RADIUS: f32 = 1.5;
/** Below this share of the typical brightness, error counts as it is and not relative to the pixel. */
const DARK_SHARE: f64 = 0.5;
/** This factor turns rounding down to a power of two into rounding to the nearest. */
const SQRT_2: f32 = 1.41421356;
const MAX_BRANCHES = 32;

/** The first pass of a stage. */
function startOf(stage: i32): i32 {
  return stage === 0 ? 2 : 1 << (4 * stage);
}

/** How many paths survey one cell. */
function pathsIn(stage: i32): i32 {
  return 16 << (2 * stage);
}

/** −1 before the first. */
function stageOf(pass: i32): i32 {
  let stage = -1;
  while (stage + 1 < SplitLimit.Stages && pass >= startOf(stage + 1)) stage++;
  return stage;
}

/** The memo's slots: the film's brightness; then, for each stage, the whole film's survey and each cell's. */
function firstSlotOf(stage: i32): i32 {
  return 1 + stage * (SplitLimit.Cells + 1);
}

/** Cell `index` of `count` that are spread over the film. */
function spreadCell(grid: SplitGrid, index: i32, count: i32): i32 {
  return (index * grid.columns * grid.rows) / count;
}

function borrowSurvey(grid: SplitGrid, cell: i32, paths: i32, stream: u32): CellSurvey {
  const survey = borrow<CellSurvey>();
  const side = grid.side;
  surveyCell((cell % grid.columns) * side, (cell / grid.columns) * side, side, paths, stream, survey);
  return survey;
}

/** Averaged as a root, so that a lamp in view does not decide it. */
function typicalBrightness(grid: SplitGrid): f64 {
  const slot = grid.memo.at(0);
  const known = slot.load();
  if (known !== 0) return statisticOf(known) as f64;
  const start = mark();
  let sum: f64 = 0;
  for (let index = 0; index < BRIGHTNESS_CELLS; index++) {
    const cell = spreadCell(grid, index, BRIGHTNESS_CELLS);
    sum += sqrt<f64>(borrowSurvey(grid, cell, pathsIn(0), ~index).brightness) / (BRIGHTNESS_CELLS as f64);
    release(start);
  }
  return statisticOf(slot.store(packSurvey((sum * sum) as f32, 1))) as f64;
}

function surveyOfCell(grid: SplitGrid, stage: i32, cell: i32): PackedSurvey {
  const index = firstSlotOf(stage) + 1 + cell;
  const known = grid.memo.at(index).load();
  if (known !== 0) return known;
  const start = mark();
  const dark = DARK_SHARE * typicalBrightness(grid);
  const survey = borrowSurvey(grid, cell, pathsIn(stage), index);
  const variance = survey.variance() / (survey.brightness * survey.brightness + dark * dark + 1e-300);
  const packed = packSurvey(variance as f32, survey.rays);
  release(start);
  return grid.memo.at(index).store(packed);
}

function surveyOfFilm(grid: SplitGrid, stage: i32): PackedSurvey {
  const slot = grid.memo.at(firstSlotOf(stage));
  const known = slot.load();
  if (known !== 0) return known;
  const count = minInt(grid.columns * grid.rows, MAX_FILM_CELLS);
  let variance: f32 = 0;
  let rays: f32 = 0;
  for (let index = 0; index < count; index++) {
    const packed = surveyOfCell(grid, stage, spreadCell(grid, index, count));
    variance += statisticOf(packed);
    rays += raysOf(packed);
  }
  return slot.store(packSurvey(variance / (count as f32), rays / (count as f32)));
}

function tentWeight(pixel: i32, cell: i32, side: i32): f32 {
  return max(0, TENT_RADIUS - abs<f32>(((pixel as f32) + 0.5) / (side as f32) - 0.5 - (cell as f32)));
}

function surveyAround(grid: SplitGrid, stage: i32, x: i32, y: i32): PackedSurvey {
  const side = grid.side;
  let variance: f32 = 0;
  let rays: f32 = 0;
  let total: f32 = 0;
  for (let row = maxInt(0, y / side - 1); row <= minInt(grid.rows - 1, y / side + 1); row++) {
    for (let column = maxInt(0, x / side - 1); column <= minInt(grid.columns - 1, x / side + 1); column++) {
      const packed = surveyOfCell(grid, stage, row * grid.columns + column);
      const weight = tentWeight(x, column, side) * tentWeight(y, row, side);
      variance += weight * statisticOf(packed);
      rays += weight * raysOf(packed);
      total += weight;
    }
  }
  return packSurvey(variance / total, rays / total);
}

/** A power of two, as Sobol points are at their best in such runs. */
function branchesAt(grid: SplitGrid, stage: i32, x: i32, y: i32): i32 {
  const film = surveyOfFilm(grid, stage);
  const here = surveyAround(grid, stage, x, y);
  const gain = statisticOf(here) / (statisticOf(film) + 1e-9);
  const cost = max(1, raysOf(here) - SHARED_RAYS) / raysOf(film);
  const wanted = minInt(MAX_BRANCHES, (SQRT_2 * sqrt<f32>(gain / cost)) as i32);
  return 1 << (31 - clz<i32>(wanted | 1));
}

/** The count for a sample of pass `pass`. It holds for a whole stage, so the sample's `memo` keeps it with the stage. */
export function branchesFor(grid: SplitGrid, sample: CameraSample, pass: i32): i32 {
  const stage = stageOf(pass);
  if (stage < 0) return 1;
  if (sample.memo >> 8 !== stage + 1) {
    sample.memo = ((stage + 1) << 8) | branchesAt(grid, stage, sample.pixelX, sample.pixelY);
  }
  return sample.memo & 0xff;
}
