// The parts of a step that bdpt and mlt take one at a time.

import { intersect } from '../accel/trace';
import { crossingTransmittance } from '../materials/bsdf';
import { min } from '../math/scalar';
import { isBlack, maxComponent, scale, times, Vec3 } from '../math/vector';
import { sampleFlight } from '../media/medium';
import { Transport } from '../records/integrator';
import { Flight } from '../records/medium';
import { Sampler } from '../records/sampler';
import { Surface } from '../records/surface';
import { Arrival, Walk } from '../records/walk';
import { draw, drawOne } from '../sampling/sampler';
import { leavingPoint } from '../shapes/spawn';
import { Counter, count } from '../work/counters';
import { mediumBeyond } from './scattering';
import { crossingProbability } from './step';

export function advance(walk: Walk, sampler: Sampler, surface: Surface, flight: Flight): Arrival {
  count(Counter.Rays, 1);
  const tMax = walk.tMax;
  const hit = intersect(walk, surface);
  const medium = walk.medium;
  if (medium) {
    walk.tMax = hit ? surface.distance : tMax;
    const scattered = sampleFlight(medium, walk, walk.throughput, draw(sampler), flight);
    walk.throughput = times(walk.throughput, flight.weight);
    if (isBlack(walk.throughput)) return Arrival.Absorbed;
    if (scattered) return ++walk.scatterings > medium.maxScatterings ? Arrival.Absorbed : Arrival.InMedium;
    walk.scatterings = 0;
  }
  walk.tMax = tMax;
  return hit ? Arrival.AtSurface : Arrival.Escaped;
}

export function leaveSurface(walk: Walk, surface: Surface, direction: Vec3): void {
  walk.origin = leavingPoint(surface, direction);
  walk.direction = direction;
  walk.tMax = Infinity;
  walk.medium = mediumBeyond(surface, direction, walk.medium);
}

/** At a surface, chooses between going straight through (then the walk is ready to advance) and scattering. */
export function crosses(walk: Walk, surface: Surface, sampler: Sampler): bool {
  if (!surface.part.crossable) return false;
  const passed = crossingTransmittance(surface, walk.direction);
  const chance = crossingProbability(passed);
  if (chance < 1 && drawOne(sampler) >= chance) {
    walk.throughput = scale(walk.throughput, 1 / (1 - chance));
    return false;
  }
  const tMax = walk.tMax - surface.distance;
  walk.throughput = times(walk.throughput, scale(passed, 1 / chance));
  leaveSurface(walk, surface, walk.direction);
  walk.tMax = tMax;
  return true;
}

/** Beyond this many segments even a path that loses nothing may end, so that no walk goes on for ever. */
const VERY_DEEP = 512;

/**
 * What a survivor's throughput is raised to. With 1, roulette adds more noise than it saves time; measured by error
 * times rays, the best value lies between 0.1 and 0.5 on most scenes.
 */
const SURVIVOR_WEIGHT: f32 = 0.25;

/** Russian roulette after `segments` segments, by the uniform number `u`. A survivor makes up for the others. */
export function survives(walk: Walk, settings: Transport, segments: i32, u: f32): bool {
  if (segments < settings.rouletteDepth) return true;
  const wanted =
    settings.survival > 0 ? settings.survival : (maxComponent(walk.throughput) * walk.etaScale) / SURVIVOR_WEIGHT;
  const chance = min(wanted, segments > VERY_DEEP ? 0.99 : 1);
  if (!(u < chance)) return false;
  walk.throughput = scale(walk.throughput, 1 / chance);
  return true;
}
