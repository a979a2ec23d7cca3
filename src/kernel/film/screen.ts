import { isFiniteVector, largest, Spectrum, scale, splat } from '../math/vector';
import { Counter, count } from '../work/counters';
import { view } from '../work/view';

/** What of a sample reaches the film: nothing if it is not finite, and no more than the film's clamp. */
export function screen(radiance: Spectrum): Spectrum {
  if (!isFiniteVector(radiance)) {
    count(Counter.DroppedSamples, 1);
    return splat(0);
  }
  const peak = largest(radiance);
  return peak > view.clamp ? scale(radiance, view.clamp / peak) : radiance;
}
