// What `sppm` and `vcm` share on the host: the first radius, and the photons that they keep between two batches.
import type { Film } from '../../domain/scene/film.js';
import type { Batch, Delta, RenderState } from '../../domain/work.js';
import { PhotonTask } from '../../runtime/layout.generated.js';
import type { Memory } from '../schedule.js';
import { unsortedGrids } from './grid.js';
import { NO_PHOTONS } from './shooting.js';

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

const PAYLOAD = 'photons ';

/**
 * After the survey, the memory holds the first `radius`. After shooting, it also holds each unit's photons, and the number
 * of their `passes`. Gathering uses the photons up.
 */
export function rememberPhotons(memory: Memory, { units }: Batch, deltas: readonly Delta[]): Memory {
  if (units[0].task !== PhotonTask.Shoot) return { radius: memory.radius ?? deltas[0].payload };
  const passes = Uint8Array.of(new Set(units.map(({ firstPass }) => firstPass)).size);
  const photons = deltas.map(({ index, payload = NO_PHOTONS }) => [PAYLOAD + index, payload]);
  return { ...memory, ...Object.fromEntries(photons), passes };
}

/** What the next `count` passes share: their photons, in grids of the radii that `radiiOf` gives for a pass. */
export function rememberedGrids(
  { memory, passes }: RenderState,
  count: number,
  photonBytes: number,
  radiiOf: (pass: number) => number[],
): Batch['shared'] {
  const unitsPerPass = Object.keys(memory).filter((name) => name.startsWith(PAYLOAD)).length / memory.passes[0];
  const photons = Array.from({ length: count }, (_, later) => ({
    payloads: Array.from({ length: unitsPerPass }, (_, unit) => memory[PAYLOAD + (later * unitsPerPass + unit)]),
    radii: radiiOf(passes + later),
  }));
  return unsortedGrids(photons, photonBytes);
}
