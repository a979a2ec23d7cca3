/** How often the walks from each light are aimed at the shapes that make caustics: the kernel's `Aim`. */
import { dot, length, subtract } from '../../../domain/matrix.js';
import { total } from '../../../domain/total.js';
import type { Address, Heap } from '../../kernel/heap.js';
import { Layout } from '../../kernel/layout.generated.js';
import { centerOf } from '../geometry/boxes.js';
import type { Caster, Sphere } from '../packing.js';
import { coneHeight, type LightBounds, type Source } from './source.js';

/** The most that aiming takes from the rest of the scene, as a wall may hide every target. */
const MOST_CHANCE = 0.4;
/** Less does not repay the look at each target. */
const LEAST_CHANCE = 0.02;

/** The share of a light's walks that should meet the target. Most rays pass through a sparse one. */
function wantedShare({ radius, shadow }: Caster, targets: number): number {
  return (MOST_CHANCE / targets) * Math.sqrt(Math.min(1, shadow / (Math.PI * radius ** 2)));
}

/** About the share that meets it unaimed; 1 if the light faces away, as aiming is then of no use either. */
function nearbyShare({ box, axis, spread, cutoff, intensity }: LightBounds, power: number, target: Sphere): number {
  const offset = subtract(target.center, centerOf(box));
  const distance = length(offset);
  if (distance <= target.radius) return 1;
  const angle = Math.asin(target.radius / distance);
  if (Math.acos(Math.min(1, dot(offset, axis) / distance)) >= spread + cutoff + angle) return 1;
  return (intensity * 2 * Math.PI * coneHeight(angle)) / power;
}

/** Writes each nearby light's `Aim` into its record, and returns that of the distant ones; 0 if they have none. */
export function packAims(heap: Heap, sources: readonly Source[], targets: readonly Caster[], world: Sphere): Address {
  if (targets.length === 0) return 0;
  const spheres = heap.createAll(
    Layout.Target,
    targets.map(({ center, radius }) => ({ sphere: [...center, radius] })),
  );
  const packAim = (shareOf: (target: Caster) => number): Address => {
    const wanted = targets.map((target) => wantedShare(target, targets.length) - shareOf(target));
    const chances = Float32Array.from(wanted, (chance) => (chance >= LEAST_CHANCE ? chance : 0));
    const chance = total([...chances]);
    const fields = { count: targets.length, targets: spheres, chance };
    return chance > 0 ? heap.create(Layout.Aim, { ...fields, chances: heap.copy(chances) }) : 0;
  };
  for (const { address, bounds, power } of sources) {
    if (bounds) heap.write(Layout.Light, address, { aim: packAim((target) => nearbyShare(bounds, power, target)) });
  }
  return packAim(({ radius }) => (radius / world.radius) ** 2);
}
