import { hasRange, rangeWindow } from '../lights/lamp';
import { scale } from '../math/vector';
import { Interaction } from '../records/interaction';
import { Light } from '../records/light';
import { advance, Walker } from './step';

/** `advance` for the first segment of a walk from `light`, along which alone a lamp's range dims it. */
export function advanceFromLight<W extends Walker>(walk: W, light: Light, to: Interaction): bool {
  if (!advance<W>(walk, to)) return false;
  if (!hasRange(light)) return true;
  const window = rangeWindow(light, to.position);
  walk.throughput = scale(walk.throughput, window);
  return window > 0;
}
