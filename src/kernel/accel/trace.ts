// What light transport asks of the shapes.

import { isFiniteVector, plus } from '../math/vector';
import { borrow, mark, release } from '../memory/scratch';
import { Ray } from '../records/ray';
import { Surface } from '../records/surface';
import { world } from '../records/world';
import { describeHit } from './hit';
import { QueryKind, RayQuery } from './query';
import { traverse } from './traverse';
import { describeSides } from './volumes';

/** What lies along a ray. */
export const enum Blockage {
  Clear,
  /** Only parts that some light passes straight through. */
  Crossable,
  Opaque,
}

/** True if the query ended early. A ray that is not finite meets nothing. */
function run(query: RayQuery, kind: QueryKind, ray: Ray): bool {
  const root = world.root;
  query.kind = kind;
  query.limitTo(ray.tMax as f64);
  query.found = 0;
  if (root === 0 || !(ray.tMax > 0) || !isFiniteVector(plus(ray.origin, ray.direction))) return false;
  return traverse(root, ray.origin, ray.direction, query);
}

/** Finds the closest hit. If there is none, `surface` is left as it was. */
export function intersect(ray: Ray, surface: Surface): bool {
  const scratch = mark();
  const query = borrow<RayQuery>();
  run(query, QueryKind.Closest, ray);
  const found = query.found !== 0;
  if (found) {
    describeHit(query, surface);
    const volume = surface.part.volume;
    if (volume) describeSides(surface, volume);
  }
  release(scratch);
  return found;
}

/** Whether there is any hit at all. */
export function occluded(ray: Ray): bool {
  const scratch = mark();
  const found = run(borrow<RayQuery>(), QueryKind.Any, ray);
  release(scratch);
  return found;
}

export function blockage(ray: Ray): Blockage {
  const scratch = mark();
  const query = borrow<RayQuery>();
  const opaque = run(query, QueryKind.Opaque, ray);
  const crossed = query.found !== 0;
  release(scratch);
  if (opaque) return Blockage.Opaque;
  return crossed ? Blockage.Crossable : Blockage.Clear;
}
