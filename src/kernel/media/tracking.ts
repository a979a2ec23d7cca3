// Unbiased estimates for media whose density is a grid.

import { exp4, log } from '../math/elementary';
import { andLanes, greaterThan, selectLanes } from '../math/lanes';
import { hashPair } from '../math/random';
import { ALMOST_ONE, min } from '../math/scalar';
import {
  broadcast,
  dot,
  isBlack,
  maxComponent,
  minus,
  negate,
  over,
  Spectrum,
  scale,
  sum,
  times,
} from '../math/vector';
import { mark, release } from '../memory/scratch';
import { Flight } from '../records/medium';
import { Ray } from '../records/ray';
import { importanceOf, pickChannel } from './channels';
import { GridMedium, startTracker, Tracker } from './tracker';
import { borrowMarch } from './voxel-march';

/** A transmittance below this plays Russian roulette to get back to it. */
const ROULETTE_LEVEL: f32 = 0.05;
/** A weight below this is far under the rounding of the other channels. */
const NEGLIGIBLE: f32 = 1e-12;

/** All bits set in the channels that the medium dims. The others must not keep an endless ray alive. */
function dimmed(medium: GridMedium): v128 {
  return greaterThan(medium.extinction, broadcast(0));
}

/** Residual ratio tracking (Novák et al. 2014): exact in cells of constant density. */
function trackRatio(tracker: Tracker): Spectrum {
  const medium = tracker.medium;
  let ratio = andLanes(broadcast(1), dimmed(medium));
  let closedForm = broadcast(1);
  let alive: bool = true;
  while (alive) {
    alive = tracker.advance();
    if (alive) ratio = times(ratio, minus(broadcast(1), tracker.realShare()));
    if (tracker.controlColumn > 0) closedForm = exp4(scale(medium.extinction, -tracker.controlColumn));
    const survival = maxComponent(times(ratio, closedForm)) * (1 / ROULETTE_LEVEL);
    if (alive && survival < 1) {
      alive = tracker.random.next() < survival;
      ratio = alive ? scale(ratio, 1 / survival) : broadcast(0);
    }
  }
  if (tracker.isExhausted() && !isBlack(ratio))
    ratio = times(ratio, exp4(negate(borrowMarch(tracker, broadcast(Infinity)).depth)));
  return selectLanes(times(ratio, closedForm), broadcast(1), dimmed(medium));
}

export function trackedTransmittance(medium: GridMedium, ray: Ray, seed: u32): Spectrum {
  const before = mark();
  const tracker = startTracker(medium, ray, seed, 0, true);
  const result = tracker ? trackRatio(tracker) : broadcast(1);
  release(before);
  return result;
}

/** Finishes a flight by one channel's optical depth, and weights it by the mixture of all three. */
function marchToCollision(tracker: Tracker, carried: Spectrum, flight: Flight): bool {
  const importance = importanceOf(carried);
  const chosen = i32x4.eq(i32x4(0, 1, 2, 3), i32x4.splat(pickChannel(importance, tracker.random.next())));
  const march = borrowMarch(
    tracker,
    selectLanes(broadcast(-log(1 - tracker.random.next())), broadcast(Infinity), chosen),
  );
  const passed = exp4(negate(march.depth));
  const value = march.reachedGoal ? times(passed, march.extinction) : passed;
  const pdf = dot(importance, value);
  flight.weight = pdf > 0 ? times(flight.weight, over(value, broadcast(pdf))) : broadcast(0);
  flight.distance = min(march.distance, tracker.end * ALMOST_ONE);
  return march.reachedGoal;
}

/**
 * Spectral tracking (Kutz et al. 2017). A collision is real with the mean probability of the channels, each counted by what
 * the path still carries in it, so the sum of the channels never grows.
 */
function trackCollision(tracker: Tracker, importance: Spectrum, flight: Flight): bool {
  while (tracker.advance()) {
    const real = tracker.realShare();
    const carried = times(importance, flight.weight);
    const probability = sum(times(carried, real)) / sum(carried);
    if (tracker.random.next() < probability) {
      flight.weight = times(flight.weight, scale(real, 1 / probability));
      flight.distance = tracker.distance();
      return true;
    }
    flight.weight = times(flight.weight, scale(minus(broadcast(1), real), 1 / (1 - probability)));
    if (maxComponent(andLanes(carried, dimmed(tracker.medium))) < NEGLIGIBLE) return false;
  }
  return tracker.isExhausted() && marchToCollision(tracker, times(importance, flight.weight), flight);
}

export function seedFrom(u: v128): u32 {
  const first = hashPair(i32x4.extract_lane(u, 0), i32x4.extract_lane(u, 1));
  return hashPair(first, hashPair(i32x4.extract_lane(u, 2), i32x4.extract_lane(u, 3)));
}

/** Sets the flight's weight, with σt in place of σs, and its distance if it collides. */
export function trackFlight(medium: GridMedium, ray: Ray, importance: Spectrum, u: v128, flight: Flight): bool {
  const before = mark();
  const tracker = startTracker(medium, ray, seedFrom(u), i32x4.extract_lane(u, 0), false);
  // Channels that the path does not carry do not enter the probabilities, so nothing would bound their weights.
  flight.weight = andLanes(broadcast(1), greaterThan(importance, broadcast(0)));
  const collided = tracker ? trackCollision(tracker, importance, flight) : false;
  release(before);
  return collided;
}
