// What `addSample` does, for many samples of one pixel in a row. The levels of its sums seldom change, so they are looked
// up once, and a colour and its square are binned in one vector. Whole numbers add in any order, so the bits are the same.
import { Spectrum, xOf, yOf, zOf } from '../math/vector';
import { Records } from '../memory/arrays';
import { borrow, borrowRecords } from '../memory/scratch';
import { BIN_SIZE } from '../records/sums';
import { task } from '../records/task';
import { addSample } from './film';

/** With fewer samples, looking up the levels costs more than it saves. */
const MIN_SAMPLES: u32 = 4;

/** One component's `color` in the first lane, and its `variance` in the second. */
@unmanaged
class BinPair {
  /** From a term to units of the coarse bin. */
  scales: v128;
  coarse: v128;
  fine: v128;

  scaled(term: f64): v128 {
    return f64x2.mul(f64x2(term, term * term), this.scales);
  }

  add(scaled: v128): void {
    const coarse = f64x2.nearest(scaled);
    this.coarse = f64x2.add(this.coarse, coarse);
    this.fine = f64x2.add(this.fine, f64x2.nearest(f64x2.mul(f64x2.sub(scaled, coarse), f64x2.splat(BIN_SIZE))));
  }
}

function fitsLevel(scaled: v128): v128 {
  return f64x2.lt(f64x2.abs(scaled), f64x2.splat(BIN_SIZE / 2));
}

@unmanaged
export class PixelSums {
  pairs: Records<BinPair>;
  x: i32;
  y: i32;
  /** In the tile. */
  pixel: i32;
  /** The samples that wait for `flush`. */
  count: i32;

  add(radiance: Spectrum, filterWeight: f32): void {
    const pairs = this.pairs;
    const weight = filterWeight as f64;
    const red = pairs.at(0).scaled((xOf(radiance) as f64) * weight);
    const green = pairs.at(1).scaled((yOf(radiance) as f64) * weight);
    const blue = pairs.at(2).scaled((zOf(radiance) as f64) * weight);
    if (i64x2.all_true(v128.and(v128.and(fitsLevel(red), fitsLevel(green)), fitsLevel(blue)))) {
      pairs.at(0).add(red);
      pairs.at(1).add(green);
      pairs.at(2).add(blue);
      this.count++;
    } else this.addAtNewLevels(radiance, filterWeight);
  }

  private addAtNewLevels(radiance: Spectrum, filterWeight: f32): void {
    const film = task.film;
    this.flush();
    addSample(this.x, this.y, radiance, filterWeight);
    for (let component = 0; component < 3; component++) {
      const index = 3 * this.pixel + component;
      const pair = this.pairs.at(component);
      pair.scales = f64x2(film.color.scaleOf(index), film.variance.scaleOf(index));
      pair.coarse = f64x2.splat(0);
      pair.fine = f64x2.splat(0);
    }
  }

  /** Call it after the last sample. */
  flush(): void {
    if (this.count === 0) return;
    const film = task.film;
    for (let component = 0; component < 3; component++) {
      const pair = this.pairs.at(component);
      film.color.addBins(3 * this.pixel + component, v128.shuffle<f64>(pair.coarse, pair.fine, 0, 2));
      film.variance.addBins(3 * this.pixel + component, v128.shuffle<f64>(pair.coarse, pair.fine, 1, 3));
    }
    film.samples.addBins(this.pixel, f64x2((this.count as f64) * film.samples.scaleOf(this.pixel), 0));
    this.count = 0;
  }
}

/** For so many samples of a pixel of the unit's tile. Null if they are to go through `addSample`. */
export function borrowPixelSums(x: i32, y: i32, samples: u32): PixelSums | null {
  if (samples < MIN_SAMPLES || changetype<usize>(task.film.weight) !== 0) return null;
  const sums = borrow<PixelSums>();
  sums.pairs = borrowRecords<BinPair>(3);
  sums.x = x;
  sums.y = y;
  sums.pixel = (y - task.y) * task.width + x - task.x;
  sums.count = 0;
  // No term fits these, so the first sample finds the levels.
  for (let component = 0; component < 3; component++) sums.pairs.at(component).scales = f64x2.splat(NaN);
  return sums;
}
