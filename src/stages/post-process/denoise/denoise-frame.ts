import { clamp } from '../../../domain/clamp.js';
import type { Frame } from '../../../domain/frame.js';
import { typicalLuminance } from '../pixels.js';
import { estimateVariance, hidesNoise } from './estimate-variance.js';
import filterTile, { TILE_SIDE, type Tile } from './filter-tile.js';
import { ALBEDO_FLOOR, PASSES } from './settings.js';
import type { DenoiseThreads } from './threads.js';

/** How far the passes together look, each with its patch and its pooling. With this overlap, tiles have no seams. */
const OVERLAP = PASSES.reduce((sum, { radius, step }) => sum + radius * step + 2, 0);
/** In units of the typical luminance. Squares of differences must stay finite in 32 bits. */
const BRIGHTEST = 1e12;

/** Along one axis: the pixels that a tile reads, and those among them that it writes. */
interface Span {
  readonly start: number;
  readonly length: number;
  readonly from: number;
  readonly to: number;
}

function spansOver(side: number): Span[] {
  const count = side <= TILE_SIDE ? 1 : Math.ceil(side / (TILE_SIDE - 2 * OVERLAP));
  return Array.from({ length: count }, (_, index) => {
    const [from, to] = [index, index + 1].map((boundary) => Math.floor((boundary * side) / count));
    const start = Math.max(from - OVERLAP, 0);
    return { start, length: Math.min(to + OVERLAP, side) - start, from, to };
  });
}

function cutTile({ width, light, variance, albedo, normal }: Tile, columns: Span, rows: Span): Tile {
  const cut = (values: Float32Array): Float32Array => {
    const window = new Float32Array(3 * columns.length * rows.length);
    for (let y = 0; y < rows.length; y++) {
      const at = 3 * ((rows.start + y) * width + columns.start);
      window.set(values.subarray(at, at + 3 * columns.length), 3 * y * columns.length);
    }
    return window;
  };
  const features = { albedo: albedo && cut(albedo), normal: normal && cut(normal) };
  return { width: columns.length, height: rows.length, light: cut(light), variance: cut(variance), ...features };
}

/** The tiles depend on the picture's size alone, so the number of threads cannot change a bit. */
async function filterInTiles(picture: Tile, threads: DenoiseThreads): Promise<Float32Array> {
  const waiting = spansOver(picture.height).flatMap((rows) =>
    spansOver(picture.width).map((columns) => [columns, rows]),
  );
  const workers = Math.min(threads.count, waiting.length);
  const result = new Float32Array(picture.light.length);
  const work = async (): Promise<void> => {
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      const [columns, rows] = next;
      const tile = cutTile(picture, columns, rows);
      const light = workers > 1 ? await threads.filter(tile) : filterTile(tile);
      for (let y = rows.from; y < rows.to; y++) {
        const at = 3 * ((y - rows.start) * columns.length + columns.from - columns.start);
        result.set(light.subarray(at, at + 3 * (columns.to - columns.from)), 3 * (y * picture.width + columns.from));
      }
    }
  };
  await Promise.all(Array.from({ length: workers }, work)).finally(threads.hold());
  return result;
}

const bounded = (value: number, bound: number): number => clamp(value, -bound, bound) || 0;

/** The frame's colours without their noise. A `strength` of 2 treats the noise as twice what it is. */
export async function denoiseFrame(frame: Frame, strength: number, threads: DenoiseThreads): Promise<Float32Array> {
  const { width, height, color, albedo, normal } = frame;
  const typical = typicalLuminance(frame) || 1;
  const [units, light, reported] = [0, 1, 2].map(() => new Float32Array(color.length));
  for (let i = 0; i < color.length; i++) {
    units[i] = typical * (albedo && albedo[i] >= 0 ? Math.min(albedo[i], 1) + ALBEDO_FLOOR : 1);
    light[i] = bounded(color[i] / units[i], BRIGHTEST);
    if (frame.variance) reported[i] = Math.abs(bounded(frame.variance[i] / (units[i] * units[i]), BRIGHTEST ** 2));
  }
  const picture = { width, height, light, albedo, normal };
  const variance = hidesNoise(picture, reported) ? estimateVariance(picture, reported) : reported;
  for (let i = 0; i < variance.length; i++) variance[i] *= Math.min(strength, 1e3) ** 2;

  const result = await filterInTiles({ ...picture, variance }, threads);
  for (let i = 0; i < result.length; i++) result[i] *= units[i];
  return result;
}
