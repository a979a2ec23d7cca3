// What light transport asks of the shapes.
import { isFiniteVector, plus } from '../math/vector';
import { borrow, mark, release } from '../memory/scratch';
import { Ray } from '../records/ray';
import { Surface } from '../records/surface';
import { world } from '../records/world';
import { describeHit } from './hit';
import { Goal, Search } from './search';
import { walk } from './walk';

/** What lies along a ray. */
export const enum Blockage {
  Clear,
  /** Only parts that some light passes straight through. */
  Crossable,
  Opaque,
}

/** True if the search ended early. A ray that is not finite meets nothing. */
function run(search: Search, goal: Goal, ray: Ray): bool {
  const root = world.geometry.root;
  search.goal = goal;
  search.limitTo(ray.tMax as f64);
  search.found = 0;
  if (root === 0 || !(ray.tMax > 0) || !isFiniteVector(plus(ray.origin, ray.direction))) return false;
  return walk(root, ray.origin, ray.direction, search);
}

/** Finds the closest hit. If there is none, `surface` is left as it was. */
export function intersect(ray: Ray, surface: Surface): bool {
  const scratch = mark();
  const search = borrow<Search>();
  run(search, Goal.Closest, ray);
  const found = search.found !== 0;
  if (found) describeHit(search, surface);
  release(scratch);
  return found;
}

/** Whether there is any hit at all. */
export function occluded(ray: Ray): bool {
  const scratch = mark();
  const found = run(borrow<Search>(), Goal.Any, ray);
  release(scratch);
  return found;
}

export function blockage(ray: Ray): Blockage {
  const scratch = mark();
  const search = borrow<Search>();
  const opaque = run(search, Goal.Opaque, ray);
  const crossed = search.found !== 0;
  release(scratch);
  if (opaque) return Blockage.Opaque;
  return crossed ? Blockage.Crossable : Blockage.Clear;
}
