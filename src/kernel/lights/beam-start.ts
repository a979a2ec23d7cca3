import { occluded } from '../accel/trace';
import { plusScaled, Vec3 } from '../math/vector';
import { borrow, mark, release } from '../memory/scratch';
import { Ray } from '../records/ray';
import { world } from '../records/world';

/** From one distance that is tried to the next. */
const GROWTH: f32 = 16;

/**
 * Where a distant light's ray through `point` starts: `outside`, beyond all shapes, unless the world is focused. There
 * that would round the ray by more than the subject's size, so it starts at a nearer place that the light reaches.
 */
export function beamStart(point: Vec3, towardsLight: Vec3, outside: Vec3): Vec3 {
  if (!world.isFocused) return outside;
  const scratch = mark();
  const ray = borrow<Ray>();
  ray.direction = towardsLight;
  ray.tMax = Infinity;
  let start = outside;
  for (let distance = GROWTH * world.subjectRadius; distance < world.radius; distance *= GROWTH) {
    ray.origin = plusScaled(point, towardsLight, distance);
    if (occluded(ray)) continue;
    start = ray.origin;
    break;
  }
  release(scratch);
  return start;
}
