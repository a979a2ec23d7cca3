// Adaptive sampling. At fixed passes each pixel of a tile is judged by the tile's own sums, and one that is quiet
// enough takes no more samples. So a pixel is still at work just if it has a sample for every pass so far, and there
// is nothing else to remember.

import { maxInt, minInt } from '../math/scalar';
import { Slice } from '../memory/arrays';
import { borrowSlice, mark, release } from '../memory/scratch';
import { PixelSums } from '../records/sums';
import { task } from '../records/task';
import { view } from '../records/view';

/** Passes from one judgement to the next. Sobol points are at their best in such runs. */
const SPAN = 16;
/** Keeps the relative error of dark pixels bounded; the same floor as in relMSE. */
const DARK_FLOOR: f64 = 0.01;
/** A pixel that has yet to meet a rare, bright path looks quiet, so it also answers for those this near. */
const REACH = 2;

function channelError(sum: f64, squares: f64, count: f64): f64 {
  const mean = sum / count;
  return (squares - sum * mean) / (count * (count - 1) * (mean * mean + DARK_FLOOR));
}

/** The relMSE that the spread of its samples implies. */
function errorOf(pixel: PixelSums): f64 {
  const red = channelError(pixel.red, pixel.redSquared, pixel.count);
  const green = channelError(pixel.green, pixel.greenSquared, pixel.count);
  return (red + green + channelError(pixel.blue, pixel.blueSquared, pixel.count)) / 3;
}

function errorAbout(errors: Slice<f64>, column: i32, row: i32): f64 {
  let sum: f64 = 0;
  let count: f64 = 0;
  for (let y = maxInt(0, row - REACH); y <= minInt(task.height - 1, row + REACH); y++) {
    for (let x = maxInt(0, column - REACH); x <= minInt(task.width - 1, column + REACH); x++) {
      sum += errors.get(y * task.width + x);
      count++;
    }
  }
  return sum / count;
}

function dismissQuiet(busy: Slice<bool>): void {
  const start = mark();
  const pixels = task.width * task.height;
  const allowed = (view.adaptiveThreshold as f64) * (view.adaptiveThreshold as f64);
  const errors = borrowSlice<f64>(pixels);
  for (let place = 0; place < pixels; place++) errors.set(place, errorOf(task.pixels.at(place)));
  for (let place = 0; place < pixels; place++) {
    if (!busy.get(place) || errors.get(place) > allowed) continue;
    busy.set(place, errorAbout(errors, place % task.width, place / task.width) > allowed);
  }
  release(start);
}

/** Marks the tile's pixels that take `pass`, and returns the pass up to which that holds. */
export function choosePixels(pass: i32, busy: Slice<bool>): i32 {
  const adapts = view.adaptiveThreshold > 0;
  for (let place = 0; place < task.width * task.height; place++) {
    busy.set(place, !adapts || task.pixels.at(place).count === (pass as f64));
  }
  if (!adapts) return i32.MAX_VALUE;
  if (pass < view.adaptiveMinPasses) return view.adaptiveMinPasses;
  const sinceJudged = (pass - view.adaptiveMinPasses) % SPAN;
  if (sinceJudged === 0) dismissQuiet(busy);
  return pass + minInt(SPAN - sinceJudged, i32.MAX_VALUE - pass);
}
