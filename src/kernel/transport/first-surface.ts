import { borrow } from '../memory/scratch';
import { Interaction } from '../records/interaction';
import { Ray } from '../records/ray';
import { Sampler } from '../records/sampler';
import { Arrival, Walk } from '../records/walk';
import { startCameraWalk } from './camera-path';
import { advance } from './step';

@unmanaged
class FirstSegment extends Walk {
  scatter(): bool {
    return false;
  }

  arrive(_vertex: Interaction): bool {
    return true;
  }
}

/** The first surface that a camera's ray does not pass straight through, as if there were no media. It is not shaded. */
export function firstSurface(ray: Ray, sampler: Sampler): Interaction | null {
  const walk = borrow<FirstSegment>();
  const vertex = borrow<Interaction>();
  startCameraWalk(walk, ray, sampler);
  walk.ignoresMedia = true;
  walk.maxSegments = 1;
  advance<FirstSegment>(walk, vertex);
  return vertex.kind === Arrival.AtSurface ? vertex : null;
}
