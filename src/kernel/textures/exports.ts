// The packers look at textures through these, so that every texture is defined once.
import { absLanes } from '../math/lanes';
import { average, broadcast, plus, scale } from '../math/vector';
import { Slice } from '../memory/arrays';
import { Texture } from '../records/texture';
import { colorAtUv } from './texture';

/** Adds to each of `cells` floats the mean absolute value at `samples` points across its part of the line at `v`. */
export function addRowMagnitudes(texture: usize, v: f32, cells: i32, samples: i32, sums: usize): void {
  const row = changetype<Slice<f32>>(sums);
  const spacing: f32 = 1 / ((cells * samples) as f32);
  for (let cell = 0; cell < cells; cell++) {
    let total = broadcast(0);
    for (let sample = cell * samples; sample < (cell + 1) * samples; sample++) {
      total = plus(total, absLanes(colorAtUv(changetype<Texture>(texture), ((sample as f32) + 0.5) * spacing, v)));
    }
    row.set(cell, row.get(cell) + average(total) / (samples as f32));
  }
}

/** Writes to the vector at `mean` the mean colour at `samples` points across the line at `v`. */
export function findRowMean(texture: usize, v: f32, samples: i32, mean: usize): void {
  const spacing: f32 = 1 / (samples as f32);
  let total = broadcast(0);
  for (let sample = 0; sample < samples; sample++) {
    total = plus(total, colorAtUv(changetype<Texture>(texture), ((sample as f32) + 0.5) * spacing, v));
  }
  v128.store(mean, scale(total, spacing));
}
