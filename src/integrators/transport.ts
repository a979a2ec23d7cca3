import type { IntegratorName, IntegratorOf } from '../domain/scene/integrator.js';
import { pixelCount } from '../domain/tiles.js';
import type { Job, RenderState } from '../domain/work.js';
import type { Layout } from '../runtime/layout.generated.js';
import type { Packing } from '../runtime/packing.js';
import type { RecordValues } from '../runtime/record.js';

/** Stands for no limit, and leaves room to add to it. */
const UNLIMITED = 2 ** 29;

export const depthLimit = (depth: number): number => (depth < 0 ? UNLIMITED : Math.min(depth, UNLIMITED));

/** The fields of the kernel's `Transport`, which all physically based integrators share. */
export function transportFields(options: Omit<IntegratorOf<'light'>, 'type'>): RecordValues<typeof Layout.Transport> {
  const { maxDepth, minDepth, rouletteDepth, survival, countCrossings } = options;
  return { maxDepth: depthLimit(maxDepth), minDepth, rouletteDepth, survival, countCrossings };
}

function hasSubsurface(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return false;
  if (Array.isArray(value) && typeof value[0] === 'number') return false;
  return Object.entries(value).some(
    ([key, inner]) => (key === 'subsurface' && 'type' in value && inner !== undefined) || hasSubsurface(inner),
  );
}

/** For the integrators that start paths at the lights, which cannot follow light below a surface. */
export function warnOfSubsurface({ loaded, warn }: Packing, integrator: IntegratorName): void {
  if (!hasSubsurface(loaded.scene)) return;
  warn({ message: `${integrator} does not follow light below surfaces: subsurface scattering is replaced by diffuse` });
}

/** For each sample. Rounding lets a few paths slip through the seams of any boundary. */
const TOLERATED_STRAYS = 0.01;

/** Tells of paths from the lights that were in another medium than a path from the camera is at the same place. */
export function strayLightWarnings({ film }: Job, { counters, passes }: RenderState, consequence: string): string[] {
  const paths = Math.max(passes * pixelCount(film), counters.shotParticles ?? 0);
  if ((counters.strayLightPaths ?? 0) <= TOLERATED_STRAYS * paths) return [];
  return [
    `paths from the lights and from the camera disagree on which medium they are in, so ${consequence}; ` +
      'give each light the medium that it stands in (`medium`, or a shape’s `exterior`) and close each boundary',
  ];
}
