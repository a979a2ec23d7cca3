// What `sppm` and `vcm` share on the host: the first radius, and the photons that they keep between two batches.
import { clamp } from '../../domain/clamp.js';
import type { Film } from '../../domain/scene/film.js';
import type { Batch, Delta } from '../../domain/work.js';
import { PhotonTask } from '../../runtime/layout.generated.js';
import type { Memory } from '../schedule.js';
import { unsortedGrids } from './grid.js';

/** A radius in the kernel's space. Its square must be a 32-bit float, with room to divide by. */
export const kernelRadius = (radius: number | undefined, unit: number): number | undefined =>
  radius && clamp(radius * unit, 1e-8, 1e8);

/**
 * The first radius in pixels. The best radius for a given view falls with the sixth root of the photons, whatever the
 * film; but there is little to gain below the size of a pixel.
 */
export function footprintsOf(film: Film, particles: number): number {
  const pixelsAcross = Math.sqrt(film.width * film.height);
  return Math.max(1.25, pixelsAcross / (22 * Math.cbrt(Math.sqrt(particles))));
}

/** Finds the first radius as a length. */
export const SURVEY: Batch = {
  units: [{ index: 0, task: PhotonTask.SurveyRadius, firstPass: 0, passCount: 1 }],
  passes: 0,
};

/** Reads the payload of that batch's unit. */
export const surveyedRadius = ({ buffer, byteOffset }: Uint8Array): number =>
  new DataView(buffer, byteOffset).getFloat32(0, true);

/**
 * After the survey, the memory holds the first `radius`. After shooting, it also holds the `photons`, in grids of the radii that
 * `radiiOf` gives for each pass, and the number of those `passes`. Gathering uses the photons up.
 */
export function rememberPhotons(
  memory: Memory,
  { units }: Batch,
  deltas: readonly Delta[],
  photonBytes: number,
  radiiOf: (pass: number) => number[],
): Memory {
  if (units[0].task !== PhotonTask.Shoot) return { radius: memory.radius ?? deltas[0].payload };
  const passes = [...new Set(units.map(({ firstPass }) => firstPass))];
  const payloadsOf = (pass: number): Uint8Array[] =>
    deltas.flatMap(({ index, payload }) => (payload && units[index].firstPass === pass ? [payload] : []));
  const photons = passes.map((pass) => ({ payloads: payloadsOf(pass), radii: radiiOf(pass) }));
  return { ...memory, photons: unsortedGrids(photons, photonBytes), passes: Uint8Array.of(passes.length) };
}
