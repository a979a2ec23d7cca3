import { total } from '../../../../domain/total.js';
import type { Address } from '../../../../runtime/heap.js';
import { Layout } from '../../../../runtime/layout.generated.js';
import type { World } from '../../build-bvh.js';
import { Surveyor } from './surveyor.js';

/** Stratified numbers already share out the samples well among fewer lights. */
const MIN_LIGHTS = 64;
const GRID = 6;
const SAMPLES = 8;
/**
 * Of one sample of the irradiance, relative to its square. A mesh that glows has about 1, since half of it faces away,
 * and gains nothing. Ten thousand scattered lamps have about 2.
 */
const MIN_VARIANCE = 1.6;

/** Whether the choice among the lights is noisy enough, where the camera looks, to repay several candidates. */
export function shouldResampleLights({ packing: { heap }, lightCount, address }: World, view: Address): boolean {
  if (lightCount < MIN_LIGHTS || !heap.read(Layout.LightSet, heap.read(Layout.World, address).lights).tree)
    return false;
  const surveyor = new Surveyor(heap, view);
  const variances = surveyor.see(GRID).flatMap((spot) => {
    const estimates = Array.from({ length: SAMPLES }, () => surveyor.unshadowedAt(spot));
    const mean = total(estimates) / SAMPLES;
    return mean > 0 ? total(estimates.map((each) => (each / mean - 1) * (each / mean - 1))) / (SAMPLES - 1) : [];
  });
  return total(variances) > MIN_VARIANCE * variances.length;
}
