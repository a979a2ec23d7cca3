// Clusters the shapes that make caustics into the few spheres towards which light paths are sent.
import { length, subtract } from '../../../domain/matrix.js';
import { total } from '../../../domain/total.js';
import type { Box } from '../../../runtime/packing.js';
import { boxAbout, centerOf, union } from '../geometry/boxes.js';
import type { CausticBounds } from '../geometry/caustic-bounds.js';

/** The pdf of every light path sums over them. */
const MAX_TARGETS = 4;
/**
 * Rounding would often put a ray outside a smaller target. It is a share of the kernel's unit of length, or of `NEAR`
 * times the distance from the origin if that is more.
 */
const MIN_RADIUS = 1e-4;
const NEAR = 1 / 8;

interface Cluster extends CausticBounds {
  readonly members: readonly CausticBounds[];
}

const boxOf = (causticBounds: readonly CausticBounds[], radiusOf: (bounds: CausticBounds) => number): Box =>
  causticBounds
    .map((each) => boxAbout(each.center, [radiusOf(each), radiusOf(each), radiusOf(each)]))
    .reduce((a, b) => union(a, b) ?? a);

function clusterOf(members: readonly CausticBounds[]): Cluster {
  const center = centerOf(boxOf(members, ({ radius }) => radius));
  const enclosing = (max: number, each: CausticBounds): number =>
    Math.max(max, length(subtract(each.center, center)) + each.radius);
  return {
    members,
    center,
    radius: members.reduce(enclosing, MIN_RADIUS * Math.max(1, NEAR * length(center))),
    projectedArea: total(members.map(({ projectedArea }) => projectedArea)),
  };
}

/** Across the widest spread of its members' centres; nothing if they coincide. */
function halvesOf({ members }: Cluster): Cluster[] {
  const box = boxOf(members, () => 0);
  const sides = subtract(box.max, box.min);
  const axis = sides.indexOf(Math.max(...sides));
  const middle = centerOf(box)[axis];
  const low = members.filter(({ center }) => center[axis] < middle);
  return low.length > 0 ? [clusterOf(low), clusterOf(members.filter(({ center }) => center[axis] >= middle))] : [];
}

export function targetsOf(causticBounds: readonly CausticBounds[]): CausticBounds[] {
  const finite = causticBounds.filter(({ center, radius, projectedArea }) =>
    Number.isFinite(length(center) + radius + projectedArea),
  );
  const open = finite.length > 0 ? [clusterOf(finite)] : [];
  const whole: Cluster[] = [];
  while (open.length > 0 && open.length + whole.length < MAX_TARGETS) {
    const [widest] = open.sort((a, b) => b.radius - a.radius).splice(0, 1);
    const halves = halvesOf(widest);
    open.push(...halves);
    if (halves.length === 0) whole.push(widest);
  }
  return [...whole, ...open].map(({ center, radius, projectedArea }) => ({ center, radius, projectedArea }));
}
