/** Gathers the shapes that make caustics into the few spheres at which lights aim. */
import { length, subtract } from '../../../domain/matrix.js';
import { total } from '../../../domain/total.js';
import type { Box } from '../../../runtime/packing.js';
import { boxAbout, centerOf, union } from '../geometry/boxes.js';
import type { Caster } from '../geometry/casters.js';

/** Every walk from a light looks at each. */
const MAX_TARGETS = 4;
/**
 * Rounding would often put a ray outside a smaller target. It is a share of the kernel's unit of length, or of `NEAR`
 * times the distance from the origin if that is more.
 */
const MIN_RADIUS = 1e-4;
const NEAR = 1 / 8;

interface Bunch extends Caster {
  readonly members: readonly Caster[];
}

const boxOf = (casters: readonly Caster[], reach: (caster: Caster) => number): Box =>
  casters
    .map((each) => boxAbout(each.center, [reach(each), reach(each), reach(each)]))
    .reduce((a, b) => union(a, b) ?? a);

function bunchOf(members: readonly Caster[]): Bunch {
  const center = centerOf(boxOf(members, ({ radius }) => radius));
  const reach = (max: number, each: Caster): number =>
    Math.max(max, length(subtract(each.center, center)) + each.radius);
  return {
    members,
    center,
    radius: members.reduce(reach, MIN_RADIUS * Math.max(1, NEAR * length(center))),
    shadow: total(members.map(({ shadow }) => shadow)),
  };
}

/** Across the widest spread of its members' centres; nothing if they coincide. */
function halvesOf({ members }: Bunch): Bunch[] {
  const box = boxOf(members, () => 0);
  const sides = subtract(box.max, box.min);
  const axis = sides.indexOf(Math.max(...sides));
  const middle = centerOf(box)[axis];
  const low = members.filter(({ center }) => center[axis] < middle);
  return low.length > 0 ? [bunchOf(low), bunchOf(members.filter(({ center }) => center[axis] >= middle))] : [];
}

export function targetsOf(casters: readonly Caster[]): Caster[] {
  const finite = casters.filter(({ center, radius, shadow }) => Number.isFinite(length(center) + radius + shadow));
  const open = finite.length > 0 ? [bunchOf(finite)] : [];
  const whole: Bunch[] = [];
  while (open.length > 0 && open.length + whole.length < MAX_TARGETS) {
    const [widest] = open.sort((a, b) => b.radius - a.radius).splice(0, 1);
    const halves = halvesOf(widest);
    open.push(...halves);
    if (halves.length === 0) whole.push(widest);
  }
  return [...whole, ...open].map(({ center, radius, shadow }) => ({ center, radius, shadow }));
}
