// All media but grids have a closed form for their column, the integral of the density along a ray.

import { exp4, log } from '../math/elementary';
import { andLanes, greaterThan, selectLanes } from '../math/lanes';
import { ALMOST_ONE, clamp, min } from '../math/scalar';
import {
  average,
  broadcast,
  component,
  dot,
  isBlack,
  maxComponent,
  maxLanes,
  minComponent,
  minLanes,
  over,
  plusScaled,
  Spectrum,
  scale,
  times,
  Vec3,
  xOf,
  yOf,
} from '../math/vector';
import { FARTHEST, Flight, Medium, MediumKind } from '../records/medium';
import { Ray } from '../records/ray';
import { gridColor } from '../textures/voxels';
import { AtmosphereMedium, atmosphereColumn, atmosphereDistance, atmosphereLogDensity } from './atmosphere';
import { importanceOf, pickChannel } from './channels';
import { ExponentialMedium, exponentialColumn, exponentialDistance, exponentialLogDensity } from './exponential';
import { GridMedium } from './tracker';
import { seedFrom, trackedTransmittance, trackFlight } from './tracking';

/** Keeps densities and columns finite, so that a coefficient of 0 cancels them. */
const DENSEST: f64 = 1e30;
/** At ±1 the phase function would be a delta. */
const STRONGEST_G: f32 = 0.999;

function finite(value: f64): f32 {
  return Math.min(value, DENSEST) as f32;
}

export function densityAt(medium: Medium, point: Vec3): Spectrum {
  switch (medium.kind) {
    case MediumKind.Exponential:
      return broadcast(finite(Math.exp(exponentialLogDensity(changetype<ExponentialMedium>(medium), point))));
    case MediumKind.Atmosphere:
      return broadcast(finite(Math.exp(atmosphereLogDensity(changetype<AtmosphereMedium>(medium), point))));
    case MediumKind.Grid: {
      const grid = changetype<GridMedium>(medium);
      return grid.bounded(gridColor(grid.density, point));
    }
    case MediumKind.Homogeneous:
      return broadcast(1);
    default:
      return unreachable();
  }
}

function columnOf(medium: Medium, ray: Ray): f32 {
  const tMax = min(FARTHEST, ray.tMax);
  switch (medium.kind) {
    case MediumKind.Exponential:
      return finite(exponentialColumn(changetype<ExponentialMedium>(medium), ray, tMax));
    case MediumKind.Atmosphere:
      return finite(atmosphereColumn(changetype<AtmosphereMedium>(medium), ray, tMax));
    case MediumKind.Homogeneous:
      return tMax;
    default:
      return unreachable();
  }
}

function distanceOf(medium: Medium, ray: Ray, column: f32): f32 {
  switch (medium.kind) {
    case MediumKind.Exponential:
      return exponentialDistance(changetype<ExponentialMedium>(medium), ray, column) as f32;
    case MediumKind.Atmosphere:
      return atmosphereDistance(changetype<AtmosphereMedium>(medium), ray, column) as f32;
    case MediumKind.Homogeneous:
      return column;
    default:
      return unreachable();
  }
}

/** σs where the density is 1. */
function unitScattering(medium: Medium, point: Vec3): Spectrum {
  const albedo = medium.albedo;
  if (!albedo) return medium.scattering;
  return times(medium.scattering, minLanes(broadcast(1), maxLanes(broadcast(0), gridColor(albedo, point))));
}

/**
 * Samples by one channel's transmittance and weights by the mixture of all three (Wilkie et al. 2014). Sets the weight
 * as `trackFlight` does. The density at the collision is a factor of both value and pdf, and so left out.
 */
function invertFlight(medium: Medium, ray: Ray, importance: Spectrum, u: v128, flight: Flight): bool {
  // A channel that only absorbs gains nothing from a collision.
  const rates = andLanes(medium.extinction, greaterThan(medium.scattering, broadcast(0)));
  const rate = component(rates, pickChannel(importance, yOf(u)));
  const depth = -log(1 - min(ALMOST_ONE, xOf(u)));
  const whole = columnOf(medium, ray);
  const collides = depth < rate * whole;
  const column = collides ? depth / rate : whole;
  if (collides) flight.distance = clamp(distanceOf(medium, ray, column), 0, min(FARTHEST, ray.tMax) * ALMOST_ONE);
  if (rate > 0 && minComponent(rates) === maxComponent(rates)) {
    // In a grey medium the pdf is the value itself.
    flight.weight = broadcast(1);
    return collides;
  }
  const passed = exp4(scale(medium.extinction, -column));
  const unstopped = selectLanes(passed, broadcast(1), greaterThan(rates, broadcast(0)));
  if (collides) {
    flight.weight = over(times(passed, rates), broadcast(dot(importance, times(unstopped, rates))));
  } else {
    flight.weight = over(passed, broadcast(dot(importance, unstopped)));
  }
  return collides;
}

/** Up to the ray's `tMax`, which may be infinite. It is exact, but for a grid: then `seed` picks an unbiased estimate. */
export function transmittance(medium: Medium, ray: Ray, seed: u32): Spectrum {
  if (medium.kind === MediumKind.Grid) return trackedTransmittance(changetype<GridMedium>(medium), ray, seed);
  return exp4(scale(medium.extinction, -columnOf(medium, ray)));
}

/**
 * Whether the ray scatters before its `tMax`, which may be infinite. `throughput` is what the path carries so far: it
 * steers the choice among the channels, and the weight of a channel in which it is 0 means nothing.
 */
export function sampleFlight(medium: Medium, ray: Ray, throughput: Spectrum, u: v128, flight: Flight): bool {
  if (isBlack(medium.scattering)) {
    flight.weight = transmittance(medium, ray, medium.kind === MediumKind.Grid ? seedFrom(u) : 0);
    return false;
  }
  const importance = importanceOf(throughput);
  const collided =
    medium.kind === MediumKind.Grid
      ? trackFlight(changetype<GridMedium>(medium), ray, importance, u, flight)
      : invertFlight(medium, ray, importance, u, flight);
  if (!collided) return false;
  const position = plusScaled(ray.origin, ray.direction, flight.distance);
  const albedo = over(unitScattering(medium, position), maxLanes(broadcast(1e-37), medium.extinction));
  flight.weight = times(flight.weight, albedo);
  flight.position = position;
  phaseAt(medium, position, flight);
  return true;
}

/** σs. */
export function scatteringAt(medium: Medium, point: Vec3): Spectrum {
  return times(unitScattering(medium, point), densityAt(medium, point));
}

/** Sets the flight's `phase` and `g`. */
export function phaseAt(medium: Medium, point: Vec3, flight: Flight): void {
  const grid = medium.gGrid;
  flight.phase = medium.phase;
  flight.g = grid ? clamp(average(gridColor(grid, point)), -STRONGEST_G, STRONGEST_G) : medium.g;
}

/** One σt for the whole medium and all channels, for MIS weights, which need only be the same for every strategy. */
export function nominalExtinction(medium: Medium): f32 {
  return medium.nominalExtinction;
}
