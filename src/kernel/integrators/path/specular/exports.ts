import { borrow, mark, release } from '../../../memory/scratch';
import { LightKind } from '../../../records/kinds.generated';
import { useTime } from '../../../records/time';
import { useView, View, view } from '../../../records/view';
import { lightAt, useWorld, World, world } from '../../../records/world';
import { resetCounters } from '../../../work/counters';
import { SeedShooter } from './shoot';

/** Photons that head for no glass cost little, so up to this many are made for each that is to be traced. */
const SHOTS_PER_PHOTON = 4;

/** One in so many of the photons is enough, unless the straight ray would find fewer than half of those. */
const FIRST_SHARE = 8;

/** So many photons are enough to tell what a light does. */
const ENOUGH = 64;

/** Per steradian. The caustic of a smaller light would be a few fireflies, however little of the picture it covers. */
const MAX_MEAN_PDF: f64 = 256;

/** Whether the photons have shown that every light behind the glass is large enough for bounces to find. */
function doBouncesSuffice(shooter: SeedShooter, shots: i32): bool {
  if (!(shooter.weightedPdf <= MAX_MEAN_PDF * shooter.landedPower)) return false;
  for (let id = 0; id < world.lights.count; id++) {
    const light = lightAt(id);
    if (light.kind === LightKind.Gradient) continue;
    const mayBeLarge = light.kind === LightKind.Area || light.kind === LightKind.Environment;
    if (!mayBeLarge || light.emissionPmf * (shots as f32) < (ENOUGH as f32)) return false;
  }
  return true;
}

/** Emission reads the view's room. Seeds serve every view of a world, so they are shot in a view that has nothing else. */
function borrowEmptyView(shown: World): View {
  const empty = borrow<View>();
  memory.fill(changetype<usize>(empty), 0, offsetof<View>());
  empty.world = shown;
  return empty;
}

/** Traces up to as many photons as the `SeedShooter` has room for seeds. */
export function shootSeeds(worldAddress: usize, shooterAddress: usize): void {
  const start = mark();
  const earlier = view;
  const shooter = changetype<SeedShooter>(shooterAddress);
  const photons = shooter.capacity;
  useView(borrowEmptyView(changetype<World>(worldAddress)));
  resetCounters();
  const shotStart = mark();
  let shots = 0;
  let traced = 0;
  for (let wanted = photons / FIRST_SHARE; traced < wanted && shots < SHOTS_PER_PHOTON * wanted; ) {
    if (shooter.shoot(shots++)) traced++;
    release(shotStart);
    if (shooter.count === photons) break;
    const isDone = traced === wanted || shots === SHOTS_PER_PHOTON * wanted;
    if (isDone && 2 * shooter.refracted > traced) wanted = photons;
  }
  shooter.bouncesSuffice = doBouncesSuffice(shooter, shots);
  for (let index = 0; index < shooter.count; index++) shooter.seeds.at(index).extent /= shots as f32;
  // No global may be left pointing into the scratch stack.
  useView(earlier);
  useWorld(changetype<World>(worldAddress));
  useTime(0);
  release(start);
}
