import type { IntegratorOf } from '../../domain/scene/integrator.js';
import type { Layout } from '../kernel/layout.generated.js';
import type { RecordValues } from '../kernel/record.js';

/** Stands for no limit, and leaves room to add to it. */
const UNLIMITED = 2 ** 29;

export const depthLimit = (depth: number): number => (depth < 0 ? UNLIMITED : Math.min(depth, UNLIMITED));

/** The fields of the kernel's `Transport`, which all physically based integrators share. */
export function transportFields(options: Omit<IntegratorOf<'light'>, 'type'>): RecordValues<typeof Layout.Transport> {
  const { maxDepth, minDepth, rouletteDepth, survival, countCrossings } = options;
  return { maxDepth: depthLimit(maxDepth), minDepth, rouletteDepth, survival, countCrossings };
}
