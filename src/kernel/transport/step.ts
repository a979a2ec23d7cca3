// The step of a random walk from one vertex to the next, which every integrator takes, from either end of a path.

import { intersect } from '../accel/trace';
import { crossingTransmittance, shade } from '../materials/bsdf';
import { passThroughBody } from '../materials/subsurface';
import { min, square } from '../math/scalar';
import { isBlack, maxComponent, negate, scale, times, Vec3, wOf } from '../math/vector';
import { wavelengthWeight } from '../math/wavelength';
import { sampleFlight } from '../media/medium';
import { borrow, mark, release } from '../memory/scratch';
import { BsdfSample, Lobe, TransportMode } from '../records/bsdf';
import { Interaction } from '../records/interaction';
import { Flight, Medium } from '../records/medium';
import { Surface } from '../records/surface';
import { task } from '../records/task';
import { Arrival, Walk } from '../records/walk';
import { draw, drawOne } from '../sampling/sampler';
import { wavelengthFor } from '../sampling/wavelength';
import { leavingPoint } from '../shapes/spawn';
import { Counter, count } from '../work/counters';
import { cull } from './culling';
import { evaluableCrossingProbability, sampleEvaluableFlight } from './free-flight';
import { logVertex } from './log';
import { crossingProbability, mediumTowards } from './scattering';

/**
 * What an integrator adds to a walk. Its own class extends `Walk`, never this one, and has these methods. The compiler
 * makes a copy of `step` for each such class, so the calls are direct. Either method ends the walk by returning false.
 */
@unmanaged
export abstract class Walker extends Walk {
  /** Fills in `bounce`, usually by `sampleScattering`. `step` applies its weight. The w of `u` is for roulette. */
  abstract scatter(vertex: Interaction, u: v128, bounce: BsdfSample): bool;

  /**
   * Called wherever a ray ends: in a medium, beyond the scene, and at each surface, before it is crossed or shaded.
   * Meanwhile `tMax` is the distance to the surface that bounds the ray, if any does.
   */
  abstract arrive(vertex: Interaction): bool;
}

/**
 * Scatters the walk at `from`, and takes it to the next vertex at which it can scatter. False if it ends on the way.
 * If `to` is the same record as `from`, all that was borrowed since the walk set out for `from` is released.
 */
export function step<W extends Walker>(walk: W, from: Interaction, to: Interaction): bool {
  const u = draw(walk.sampler);
  const bounce = borrow<BsdfSample>();
  if (!walk.scatter(from, u, bounce)) return false;
  walk.throughput = times(walk.throughput, bounce.weight);
  walk.cullsBackFaces = false;
  if (bounce.lobe & Lobe.Subsurface) return passBelowSurface(walk, from, bounce.lobeIndex, to);
  if (walk.mode === TransportMode.Radiance) walk.etaScale *= square(bounce.eta);
  if (!survivesRoulette(walk, wOf(u))) return false;
  spawn(walk, from, bounce.wi);
  walk.segments++;
  if (from === to) release(from.scratchMark);
  return advance<W>(walk, to);
}

/** The second half of `step`, for a walk that has its ray: through media and crossings to a vertex, which it shades. */
export function advance<W extends Walker>(walk: W, to: Interaction): bool {
  to.scratchMark = mark();
  for (;;) {
    const tMax = walk.tMax;
    traceRay(walk, to);
    if (task.logging) logVertex(walk, to);
    if (!walk.arrive(to) || to.kind === Arrival.Escaped || to.kind === Arrival.Absorbed) return false;
    walk.scatterings = to.kind === Arrival.InMedium ? walk.scatterings + 1 : 0;
    if (to.kind === Arrival.InMedium || !(to.skipped || (to.part.crossable && choosesToCross(walk, to)))) break;
    if (walk.countCrossings && walk.segments++ >= walk.maxSegments) return false;
    spawn(walk, to, walk.direction);
    walk.tMax = tMax - to.distance;
  }
  if (walk.segments >= walk.maxSegments) return false;
  if (to.kind === Arrival.AtSurface && to.dispersive && walk.wavelength === 0) chooseWavelength(walk);
  to.wavelength = walk.wavelength;
  if (to.kind === Arrival.AtSurface) to.bsdf = shade(to);
  return true;
}

/** Each wavelength goes its own way from a dispersive surface, so the walk follows one. */
function chooseWavelength(walk: Walk): void {
  walk.wavelength = wavelengthFor(walk.sampler);
  walk.throughput = times(walk.throughput, wavelengthWeight(walk.wavelength));
}

/** Gives the walk the ray that leaves a vertex along `direction`. */
export function spawn(walk: Walk, vertex: Interaction, direction: Vec3): void {
  walk.origin = leavingPoint(vertex, direction);
  walk.direction = direction;
  walk.tMax = Infinity;
  walk.medium = mediumTowards(vertex, direction);
}

/** Follows the walk's ray to the first surface or collision. */
export function traceRay(walk: Walk, to: Interaction): void {
  count(Counter.Rays, 1);
  const hit = intersect(walk, to);
  const medium = walk.medium;
  if (hit) walk.tMax = to.distance;
  if (hit && walk.cullsBackFaces) cull(to, walk.direction);
  to.kind = hit ? Arrival.AtSurface : Arrival.Escaped;
  to.wo = negate(walk.direction);
  to.medium = medium;
  if (medium && !walk.ignoresMedia) flyThrough(medium, walk, to);
}

/** Free-flight sampling. If the ray collides or is absorbed, that replaces what `to` holds. */
function flyThrough(medium: Medium, walk: Walk, to: Interaction): void {
  const start = mark();
  const flight = borrow<Flight>();
  const u = draw(walk.sampler);
  const collided = walk.evaluablePdf
    ? sampleEvaluableFlight(medium, walk, u, flight)
    : sampleFlight(medium, walk, walk.throughput, u, flight);
  walk.originThroughput = walk.throughput;
  walk.throughput = times(walk.throughput, flight.weight);
  if (isBlack(walk.throughput) || (collided && walk.scatterings >= medium.maxScatterings)) to.kind = Arrival.Absorbed;
  else if (collided) to.placeInMedium(flight);
  release(start);
}

/** Chooses between going straight through a surface and scattering at it, and weights the walk for the choice. */
function choosesToCross(walk: Walk, surface: Surface): bool {
  const transmittance = crossingTransmittance(surface, walk.direction);
  const probability = walk.evaluablePdf
    ? evaluableCrossingProbability(surface.light, transmittance)
    : crossingProbability(transmittance);
  if (probability < 1 && drawOne(walk.sampler) >= probability) {
    walk.throughput = scale(walk.throughput, 1 / (1 - probability));
    return false;
  }
  walk.throughput = times(walk.throughput, scale(transmittance, 1 / probability));
  return true;
}

/** Light that entered a body at `from` comes out at `to`. That is a vertex, but the way there is no segment. */
function passBelowSurface(walk: Walk, from: Interaction, body: i32, to: Interaction): bool {
  if (from !== to) to.scratchMark = mark();
  walk.throughput = times(walk.throughput, passThroughBody(from, body, walk.mode, walk.sampler, to));
  return !isBlack(walk.throughput);
}

/** Beyond this many segments even a path that loses nothing may end, so that no walk goes on for ever. */
const VERY_DEEP = 512;

/**
 * What a survivor's throughput is raised to. With 1, roulette adds more noise than it saves time; measured by error
 * times rays, the best value lies between 0.1 and 0.5 on most scenes.
 */
const SURVIVOR_WEIGHT: f32 = 0.25;

/** Russian roulette by the uniform number `u`. A survivor's throughput makes up for the walks that end. */
function survivesRoulette(walk: Walk, u: f32): bool {
  if (walk.segments < walk.rouletteDepth) return true;
  const wanted = walk.survival > 0 ? walk.survival : (maxComponent(walk.throughput) * walk.etaScale) / SURVIVOR_WEIGHT;
  const probability = min(wanted, walk.segments > VERY_DEEP ? 0.99 : 1);
  if (!(u < probability)) return false;
  walk.throughput = scale(walk.throughput, 1 / probability);
  return true;
}
