import type { Size } from '../../domain/neighbours.js';

/** The pixels of each square of a grid over the picture. */
export function* cellsOf({ width, height }: Size, side: number): Generator<number[]> {
  for (let top = 0; top < height; top += side) {
    for (let left = 0; left < width; left += side) {
      const pixels: number[] = [];
      for (let y = top; y < Math.min(height, top + side); y++) {
        for (let x = left; x < Math.min(width, left + side); x++) pixels.push(y * width + x);
      }
      yield pixels;
    }
  }
}
