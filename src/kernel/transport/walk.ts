// The steps of a random walk, for every integrator and from either end.

import { intersect } from '../accel/trace';
import { crossingTransmittance } from '../materials/bsdf';
import { min } from '../math/scalar';
import { average, dot, isBlack, maxComponent, negate, Spectrum, scale, times, Vec3 } from '../math/vector';
import { sampleFlight } from '../media/medium';
import { borrow } from '../memory/scratch';
import { Transport } from '../records/integrator';
import { Flight, Medium } from '../records/medium';
import { Ray } from '../records/ray';
import { Sampler } from '../records/sampler';
import { Surface } from '../records/surface';
import { task } from '../records/task';
import { Arrival, Walk } from '../records/walk';
import { draw, drawOne } from '../sampling/sampler';
import { leavingPoint } from '../shapes/spawn';
import { Counter, count } from '../work/counters';
import { logVertex } from './log';

export function borrowWalk(ray: Ray, medium: Medium | null): Walk {
  const walk = borrow<Walk>();
  walk.start(ray.origin, ray.direction, ray.tMax, medium);
  return walk;
}

/** The medium of a ray that leaves `surface` along `direction`, having come in `current`. */
export function mediumBeyond(surface: Surface, direction: Vec3, current: Medium | null): Medium | null {
  const part = surface.part;
  if (!part.boundsMedia) return current;
  return dot(direction, surface.normal) < 0 ? part.interior : part.exterior;
}

/** Whether the surface, if it bounds media, has `medium` on the side that a ray along `direction` comes from. */
export function agreesOnMedium(surface: Surface, direction: Vec3, medium: Medium | null): bool {
  return mediumBeyond(surface, negate(direction), medium) === medium;
}

function fly(walk: Walk, sampler: Sampler, surface: Surface, flight: Flight): Arrival {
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

/** Goes to the next surface or scattering point, and fills in `surface` or `flight`. */
export function advance(walk: Walk, sampler: Sampler, surface: Surface, flight: Flight): Arrival {
  const arrival = fly(walk, sampler, surface, flight);
  if (task.logging) logVertex(walk, arrival, surface, flight);
  return arrival;
}

export function leaveSurface(walk: Walk, surface: Surface, direction: Vec3): void {
  walk.origin = leavingPoint(surface, direction);
  walk.direction = direction;
  walk.tMax = Infinity;
  walk.medium = mediumBeyond(surface, direction, walk.medium);
}

export function leaveMedium(walk: Walk, flight: Flight, direction: Vec3): void {
  walk.origin = flight.position;
  walk.direction = direction;
  walk.tMax = Infinity;
}

/** A surface that is not wholly clear keeps this chance of scattering, so that its faint reflection is not all noise. */
const MAX_CROSSING_CHANCE: f32 = 0.9;

/** That a walk goes straight through a surface that lets `passed` through. */
export function crossingChance(passed: Spectrum): f32 {
  const share = average(passed);
  return share > 0.999999 ? 1 : min(share, MAX_CROSSING_CHANCE);
}

/** At a surface, chooses between going straight through (then the walk is ready to advance) and scattering. */
export function crosses(walk: Walk, surface: Surface, sampler: Sampler): bool {
  if (!surface.part.crossable) return false;
  const passed = crossingTransmittance(surface, walk.direction);
  const chance = crossingChance(passed);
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
