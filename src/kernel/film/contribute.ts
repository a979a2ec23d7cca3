// The one way by which light reaches the film.
import { broadcast, plus, Spectrum, scale } from '../math/vector';
import { borrow } from '../memory/scratch';
import { Light } from '../records/light';
import { CameraSample } from '../records/ray';
import { task } from '../records/task';
import { Channel, emit } from '../work/output';
import { splatFilm, spreadOnFilm } from './splat';

/**
 * Adds the light of one path to a sample.
 *
 * `light` is the one that the path starts on. It is null for the background and for colours that no light gives.
 *
 * `lobe` holds the `Lobe` flags by which the path scattered at the camera's first vertex: those of the `BsdfSample` if
 * it bounced there, and those that `lobeTowards` gives if a shadow ray or a photon joined it there. It is `Lobe.Phase`
 * if that vertex is in a medium, and `Lobe.None` for what the camera sees directly.
 */
export function contribute(sample: CameraSample, value: Spectrum, light: Light | null, lobe: i32): void {
  sample.radiance = plus(sample.radiance, value);
  if (task.logging) logContribution(sample, value, light, lobe);
}

/** The arguments of one call of `contribute`. */
@unmanaged
export class LoggedContribution {
  value: Spectrum;
  filmX: f32;
  filmY: f32;
  /** The light's `id`, or −1. */
  light: i32;
  lobe: i32;
}

function logContribution(sample: CameraSample, value: Spectrum, light: Light | null, lobe: i32): void {
  const logged = emit<LoggedContribution>(Channel.Contributions);
  logged.value = value;
  logged.filmX = sample.filmX;
  logged.filmY = sample.filmY;
  logged.light = light ? light.id : -1;
  logged.lobe = lobe;
}

export function clearSample(sample: CameraSample): void {
  sample.radiance = broadcast(0);
}

/** A sample for a path from a light that reaches the film at this position. `splatSample` finishes it. */
export function borrowSplatSample(filmX: f32, filmY: f32): CameraSample {
  const sample = borrow<CameraSample>();
  sample.filmX = filmX;
  sample.filmY = filmY;
  clearSample(sample);
  return sample;
}

export function splatSample(sample: CameraSample): void {
  splatFilm(sample.filmX, sample.filmY, sample.radiance, 0);
}

/** Splats a multiple of the sample's light, as a Markov chain does. That is not radiance, so it is not clamped. */
export function splatScaled(sample: CameraSample, factor: f32): void {
  spreadOnFilm(sample.filmX, sample.filmY, scale(sample.radiance, factor), 0);
}
