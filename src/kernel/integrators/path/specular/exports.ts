import { Records } from '../../../memory/arrays';
import { borrow, mark, release } from '../../../memory/scratch';
import { LightKind } from '../../../records/kinds.generated';
import { useTime } from '../../../records/time';
import { useView, View, view } from '../../../records/view';
import { lightAt, useWorld, World, world } from '../../../records/world';
import { resetCounters } from '../../../work/counters';
import { Seed } from './seed-tree';
import { SeedShooter } from './shoot';

/** Photons that head for no glass cost little, so up to this many are made for each that is to be traced. */
const SHOTS_PER_PHOTON = 4;

/** One in so many of the photons is enough, unless the straight ray would find fewer than half of those. */
const FIRST_SHARE = 8;

/** So many photons are enough to tell what a light does. */
const ENOUGH = 64;

/** Per steradian. Under a larger light, connections cost more than they gain, even with a glass ball in close view. */
const MAX_MEAN_PDF: f64 = 16;

/**
 * Whether the photons have shown that bounces find the light behind the glass well enough. That takes large lights, most
 * of whose power passes no glass: a lamp in a bulb has no other next-event estimation.
 */
function doBouncesSuffice(shooter: SeedShooter, shots: i32): bool {
  const variance = shooter.landedVariance;
  const isLow = variance <= MAX_MEAN_PDF * shooter.landedPower && variance <= shooter.emittedPower;
  if (!isLow || shooter.landings < ENOUGH) return false;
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

/**
 * Traces up to so many photons, and writes no more seeds than that. Returns their number, or −1 if connections would
 * be of no use.
 */
export function shootSeeds(address: usize, seeds: usize, photons: i32): i32 {
  const start = mark();
  const earlier = view;
  useView(borrowEmptyView(changetype<World>(address)));
  resetCounters();
  const shooter = borrow<SeedShooter>();
  shooter.begin(changetype<Records<Seed>>(seeds), photons);
  const afterShooter = mark();
  let shots = 0;
  let traced = 0;
  for (let wanted = photons / FIRST_SHARE; traced < wanted && shots < SHOTS_PER_PHOTON * wanted; ) {
    if (shooter.shoot(shots++)) traced++;
    release(afterShooter);
    if (shooter.count === photons) break;
    const isDone = traced === wanted || shots === SHOTS_PER_PHOTON * wanted;
    if (isDone && 2 * shooter.refracted > traced && !doBouncesSuffice(shooter, shots)) wanted = photons;
  }
  const count = doBouncesSuffice(shooter, shots) ? -1 : shooter.count;
  for (let index = 0; index < count; index++) shooter.seeds.at(index).extent /= shots as f32;
  // No global may be left pointing into the scratch stack.
  useView(earlier);
  useWorld(changetype<World>(address));
  useTime(0);
  release(start);
  return count;
}
