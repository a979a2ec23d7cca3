import { andLanes, greaterOrEqual } from '../math/lanes';
import { broadcast, Spectrum } from '../math/vector';

/** Each channel becomes 0 below the threshold, and otherwise 1. */
export function thresholded(color: Spectrum, threshold: f32): Spectrum {
  return andLanes(broadcast(1), greaterOrEqual(color, broadcast(threshold)));
}
