/** How often the walks from each light are aimed at the shapes that make caustics: the kernel's `Aim`. */
import { dot, length, subtract } from '../../../domain/matrix.js';
import { total } from '../../../domain/total.js';
import type { Address, Heap } from '../../../runtime/heap.js';
import { Layout } from '../../../runtime/layout.generated.js';
import type { Packing, Sphere } from '../../../runtime/packing.js';
import { centerOf } from '../geometry/boxes.js';
import type { Caster } from '../geometry/casters.js';
import { coneHeight, type LightBounds, type Source } from './source.js';

/** The most that aiming takes from the rest of the scene, as a wall may hide every target. */
const MAX_CHANCE = 0.4;
/** Chances are multiples of this. Less does not repay the look at a target, and like lights can then share a record. */
const CHANCE_STEP = 0.02;
/** A beam across a vast scene would all but never meet its subject, or the surroundings that light it. */
const SUBJECT_RINGS = [
  { radii: 1, steps: 16 },
  { radii: 4, steps: 7 },
  { radii: 32, steps: 3 },
];

/** The share of a light's walks that should meet the target. Most rays pass through a sparse one. */
function wantedShare({ radius, shadow }: Caster, targets: number): number {
  return (MAX_CHANCE / targets) * Math.sqrt(Math.min(1, shadow / (Math.PI * radius ** 2)));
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

const packTargets = (heap: Heap, targets: readonly Sphere[]): Address =>
  heap.createAll(
    Layout.Target,
    targets.map(({ center, radius }) => ({ sphere: [...center, radius] })),
  );

function stepsFor(targets: readonly Caster[], shareOf: (target: Caster) => number): number[] {
  return targets.map((target) => {
    const wanted = wantedShare(target, targets.length) - shareOf(target);
    return wanted > 0 ? Math.floor(wanted / CHANCE_STEP) : 0;
  });
}

/** Writes each nearby light's `Aim` into its record. */
export function packAims(heap: Heap, sources: readonly Source[], targets: readonly Caster[]): void {
  if (targets.length === 0) return;
  const spheres = packTargets(heap, targets);
  const records = new Map<string, Address>();
  for (const { address, bounds, power } of sources) {
    const steps = bounds ? stepsFor(targets, (target) => nearbyShare(bounds, power, target)) : [];
    if (total(steps) === 0) continue;
    const aim = records.get(steps.join()) ?? createAim(heap, spheres, steps);
    records.set(steps.join(), aim);
    heap.write(Layout.Light, address, { aim });
  }
}

/** The `Aim` of the distant lights; 0 if they have none. In a focused space they also aim at the subject. */
export function packBeamAim({ heap, subjectRadius }: Packing, targets: readonly Caster[], world: Sphere): Address {
  const rings =
    subjectRadius === undefined
      ? []
      : SUBJECT_RINGS.map(({ radii, steps }) => ({ center: [0, 0, 0] as const, radius: radii * subjectRadius, steps }));
  const steps = [
    ...stepsFor(targets, ({ radius }) => (radius / world.radius) ** 2),
    ...rings.map((ring) => ring.steps),
  ];
  return total(steps) > 0 ? createAim(heap, packTargets(heap, [...targets, ...rings]), steps) : 0;
}
