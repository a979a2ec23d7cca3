/** The first radius of the progressive integrators. */
import { clamp } from '../../domain/clamp.js';
import type { Film } from '../../domain/scene/film.js';
import type { Batch } from '../../domain/work.js';
import { PhotonTask } from '../../runtime/layout.generated.js';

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
