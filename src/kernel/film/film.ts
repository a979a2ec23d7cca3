// Adds a pixel's own samples to the channels of the unit's tile. Light for other pixels goes through splat.ts.
import { Spectrum, Vec3, xOf, yOf, zOf } from '../math/vector';
import { Sums } from '../records/sums';
import { task } from '../records/task';

/** What one camera ray tells a denoiser besides its radiance. */
@unmanaged
export class Features {
  albedo: Spectrum;
  normal: Vec3;
  /** The distance to the first surface, in the scene's units. It and `keep` count only if `hit` is set. */
  depth: f32;
  hit: bool;
  /** Whether that surface is one that a denoiser must leave alone. */
  keep: bool;
}

function isRecorded(channel: Sums): bool {
  return changetype<usize>(channel) !== 0;
}

function pixelInTile(x: i32, y: i32): i32 {
  return (y - task.y) * task.width + x - task.x;
}

function addColor(index: i32, term: f64): void {
  task.film.color.add(index, term);
  task.film.variance.add(index, term * term);
}

/** `x` and `y` count from the film's corner. `radiance` must be finite. */
export function addSample(x: i32, y: i32, radiance: Spectrum, filterWeight: f32): void {
  const film = task.film;
  const pixel = pixelInTile(x, y);
  const weight = filterWeight as f64;
  addColor(3 * pixel, (xOf(radiance) as f64) * weight);
  addColor(3 * pixel + 1, (yOf(radiance) as f64) * weight);
  addColor(3 * pixel + 2, (zOf(radiance) as f64) * weight);
  film.samples.add(pixel, 1);
  if (isRecorded(film.weight)) film.weight.add(pixel, weight);
}

export function recordsFeatures(): bool {
  return isRecorded(task.film.featureSamples);
}

export function addFeatures(x: i32, y: i32, features: Features): void {
  const film = task.film;
  const pixel = pixelInTile(x, y);
  film.featureSamples.add(pixel, 1);
  film.albedo.addVector(pixel, features.albedo);
  film.normal.addVector(pixel, features.normal);
  if (!features.hit) return;
  film.hits.add(pixel, 1);
  film.depth.add(pixel, features.depth as f64);
  if (features.keep) film.keep.add(pixel, 1);
}
