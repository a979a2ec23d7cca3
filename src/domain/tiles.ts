import type { Film } from './scene/film.js';
import type { Rectangle } from './work.js';

/** The part of the film that is rendered. */
export function windowOf({ width, height, crop = [0, 0, width, height] }: Film): Rectangle {
  return { x: crop[0], y: crop[1], width: crop[2], height: crop[3] };
}

export function pixelCount(film: Film): number {
  const { width, height } = windowOf(film);
  return width * height;
}

/** Enough tiles to keep threads busy, few enough that each repays its message. Checkpoints rely on this rule. */
function tileSide(pixels: number): number {
  if (pixels <= 2 ** 16) return 16;
  return pixels <= 2 ** 18 ? 32 : 64;
}

/** Row by row. They depend on the film alone, never on the threads. */
export function tilesOf(film: Film): Rectangle[] {
  const window = windowOf(film);
  const side = tileSide(pixelCount(film));
  const tiles: Rectangle[] = [];
  for (let y = 0; y < window.height; y += side) {
    for (let x = 0; x < window.width; x += side) {
      const [width, height] = [Math.min(side, window.width - x), Math.min(side, window.height - y)];
      tiles.push({ x: window.x + x, y: window.y + y, width, height });
    }
  }
  return tiles;
}
