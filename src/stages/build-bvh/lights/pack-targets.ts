// How often each light's paths are sent towards the shapes that make caustics: the kernel's `TargetMixture`.

import { dot, length, subtract } from '../../../domain/matrix.js';
import { once } from '../../../domain/once.js';
import { total } from '../../../domain/total.js';
import type { Address, Heap } from '../../../runtime/heap.js';
import { Layout } from '../../../runtime/layout.generated.js';
import type { Packing, Sphere } from '../../../runtime/packing.js';
import { centerOf } from '../geometry/boxes.js';
import type { CausticBounds } from '../geometry/caustic-bounds.js';
import { coneHeight, type LightBounds, type PackedLight } from './packed-light.js';

/** A limit on the targets' total probability, since a wall may hide them all. */
const MAX_PROBABILITY = 0.4;
/** Probabilities are multiples of this, so that similar lights share a record. Less does not repay a target's cost. */
const PROBABILITY_STEP = 0.02;
/** A beam across a vast scene would all but never meet its subject, or the surroundings that light it. */
const SUBJECT_RINGS = [
  { radii: 1, steps: 16 },
  { radii: 4, steps: 7 },
  { radii: 32, steps: 3 },
];

/** The fraction of a light's paths that should hit the target. Most rays pass through a sparse one. */
function wantedFraction({ radius, projectedArea }: CausticBounds, targets: number): number {
  return (MAX_PROBABILITY / targets) * Math.sqrt(Math.min(1, projectedArea / (Math.PI * radius ** 2)));
}

/** About the fraction that hits it anyway; 1 if the light faces away, since the target is then of no use. */
function nearbyFraction({ box, axis, spread, cutoff, intensity }: LightBounds, power: number, target: Sphere): number {
  const offset = subtract(target.center, centerOf(box));
  const distance = length(offset);
  if (distance <= target.radius) return 1;
  const angle = Math.asin(target.radius / distance);
  if (Math.acos(Math.min(1, dot(offset, axis) / distance)) >= spread + cutoff + angle) return 1;
  return (intensity * 2 * Math.PI * coneHeight(angle)) / power;
}

function createMixture(heap: Heap, targets: Address, steps: readonly number[]): Address {
  const pmf = Float32Array.from(steps, (count) => count * PROBABILITY_STEP);
  return heap.create(Layout.TargetMixture, {
    count: steps.length,
    targets,
    pmf: heap.copy(pmf),
    total: total([...pmf]),
  });
}

const packTargets = (heap: Heap, targets: readonly Sphere[]): Address =>
  heap.createAll(
    Layout.Target,
    targets.map(({ center, radius }) => ({ sphere: [...center, radius] })),
  );

function stepsFor(targets: readonly CausticBounds[], fractionOf: (target: CausticBounds) => number): number[] {
  return targets.map((target) => {
    const wanted = wantedFraction(target, targets.length) - fractionOf(target);
    return wanted > 0 ? Math.floor(wanted / PROBABILITY_STEP) : 0;
  });
}

/** Writes each nearby light's `TargetMixture` into its record. */
export function packMixtures(heap: Heap, sources: readonly PackedLight[], targets: readonly CausticBounds[]): void {
  if (targets.length === 0) return;
  const spheres = packTargets(heap, targets);
  const records = new Map<string, Address>();
  for (const { address, bounds, power } of sources) {
    const steps = bounds ? stepsFor(targets, (target) => nearbyFraction(bounds, power, target)) : [];
    if (total(steps) === 0) continue;
    const mixture = once(records, steps.join(), () => createMixture(heap, spheres, steps));
    heap.write(Layout.Light, address, { mixture });
  }
}

/** The `TargetMixture` of the distant lights; 0 if they have none. In a focused space the subject is a target too. */
export function packBeamMixture(
  { heap, subjectRadius }: Packing,
  targets: readonly CausticBounds[],
  world: Sphere,
): Address {
  const rings =
    subjectRadius === undefined
      ? []
      : SUBJECT_RINGS.map(({ radii, steps }) => ({ center: [0, 0, 0] as const, radius: radii * subjectRadius, steps }));
  const steps = [
    ...stepsFor(targets, ({ radius }) => (radius / world.radius) ** 2),
    ...rings.map((ring) => ring.steps),
  ];
  return total(steps) > 0 ? createMixture(heap, packTargets(heap, [...targets, ...rings]), steps) : 0;
}
