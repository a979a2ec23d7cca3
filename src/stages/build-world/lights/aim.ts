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
/** Chances are multiples of this. Less does not repay the look at a target, and like lights can then share a record. */
const CHANCE_STEP = 0.02;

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

function createAim(heap: Heap, targets: Address, steps: readonly number[]): Address {
  const chances = Float32Array.from(steps, (count) => count * CHANCE_STEP);
  const chance = total([...chances]);
  return heap.create(Layout.Aim, { count: steps.length, targets, chances: heap.copy(chances), chance });
}

/** Writes each nearby light's `Aim` into its record, and returns that of the distant ones; 0 if they have none. */
export function packAims(heap: Heap, sources: readonly Source[], targets: readonly Caster[], world: Sphere): Address {
  if (targets.length === 0) return 0;
  const spheres = heap.createAll(
    Layout.Target,
    targets.map(({ center, radius }) => ({ sphere: [...center, radius] })),
  );
  const records = new Map<string, Address>();
  const packAim = (shareOf: (target: Caster) => number): Address => {
    const steps = targets.map((target) => {
      const wanted = wantedShare(target, targets.length) - shareOf(target);
      return wanted > 0 ? Math.floor(wanted / CHANCE_STEP) : 0;
    });
    if (total(steps) === 0) return 0;
    const key = steps.join();
    const record = records.get(key) ?? createAim(heap, spheres, steps);
    records.set(key, record);
    return record;
  };
  for (const { address, bounds, power } of sources) {
    if (bounds) heap.write(Layout.Light, address, { aim: packAim((target) => nearbyShare(bounds, power, target)) });
  }
  return packAim(({ radius }) => (radius / world.radius) ** 2);
}
