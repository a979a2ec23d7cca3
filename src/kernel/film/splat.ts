import { hash, hashPair, unitFloat } from '../math/random';
import { isBlack, Spectrum, scale, xOf, yOf, zOf } from '../math/vector';
import { view } from '../records/view';
import { Channel, emit } from '../work/output';
import { clampSample } from './clamp';
import { choosePixel } from './filter';

/** Light for any pixel, sent to the host in order and summed there. */
@unmanaged
export class Splat {
  red: f32;
  green: f32;
  blue: f32;
  /** Counted row by row through the window, then on through each further layer. */
  pixel: u32;
}

/** Whether light at this film position can count for a pixel of the window. */
export function reachesWindow(filmX: f32, filmY: f32): bool {
  const x = filmX - (view.windowX as f32) - 0.5;
  const y = filmY - (view.windowY as f32) - 0.5;
  const margin = view.filter.radius;
  return (
    x >= -margin &&
    y >= -margin &&
    x < ((view.windowWidth - 1) as f32) + margin &&
    y < ((view.windowHeight - 1) as f32) + margin
  );
}

/** `x` and `y` count from the window's corner. Layer 0 is the picture. */
export function splatPixel(x: i32, y: i32, value: Spectrum, layer: i32): void {
  const splat = emit<Splat>(Channel.Splats);
  splat.red = xOf(value);
  splat.green = yOf(value);
  splat.blue = zOf(value);
  splat.pixel = (layer * view.windowHeight + y) * view.windowWidth + x;
}

/** As `spreadOnFilm`, for radiance, which is clamped first. */
export function splatFilm(filmX: f32, filmY: f32, radiance: Spectrum, layer: i32): void {
  spreadOnFilm(filmX, filmY, clampSample(radiance), layer);
}

/** Gives the light to one pixel near the position, drawn so that each gets the filter's share on average. */
export function spreadOnFilm(filmX: f32, filmY: f32, value: Spectrum, layer: i32): void {
  if (isBlack(value) || !reachesWindow(filmX, filmY)) return;
  const word = hashPair(reinterpret<u32>(filmX), reinterpret<u32>(filmY));
  const column = choosePixel(view.filter, filmX, unitFloat(word));
  const row = choosePixel(view.filter, filmY, unitFloat(hash(word)));
  const x = (xOf(column) as i32) - view.windowX;
  const y = (xOf(row) as i32) - view.windowY;
  if (x < 0 || y < 0 || x >= view.windowWidth || y >= view.windowHeight) return;
  splatPixel(x, y, scale(value, yOf(column) * yOf(row)), layer);
}
