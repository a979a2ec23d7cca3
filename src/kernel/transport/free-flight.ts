// How a walk gets along an edge, where the pdf of that must be evaluated afterwards, as for the acceptance ratio of a
// mutation. That of tracking through a grid cannot be, so a grid is sampled as if it had its nominal or its thin
// extinction everywhere.

import { exp, log } from '../math/elementary';
import { average, broadcast, isBlack, plusScaled, Spectrum, times, Vec3, xOf, yOf } from '../math/vector';
import { densityAt, phaseAt, sampleFlight } from '../media/medium';
import { GridMedium } from '../media/tracker';
import { Light } from '../records/light';
import { Flight, Medium, MediumKind } from '../records/medium';
import { Ray } from '../records/ray';
import { Surface } from '../records/surface';
import { crossingProbability } from './scattering';

/** A grid may be empty along a ray of any length, so this share of rays pass it regardless. */
const GRID_BYPASS: f32 = 0.25;
/** The rest are split evenly between the grid's two extinctions. */
const GRID_SHARE: f32 = 0.375;

/** Such a walk sees only the emitter that it ends on, so it must be able to end on one, however clear. */
export function evaluableCrossingProbability(light: Light | null, transmittance: Spectrum): f32 {
  return light ? 0.5 : crossingProbability(transmittance);
}

function gridRate(medium: Medium, thin: bool): f32 {
  if (isBlack(medium.scattering)) return 0;
  const thinRate = changetype<GridMedium>(medium).thinExtinction;
  return thin && thinRate > 0 ? thinRate : medium.nominalExtinction;
}

/** As `sampleFlight`, but it heeds no throughput and the flight's weight means nothing. */
export function sampleEvaluableFlight(medium: Medium, ray: Ray, u: v128, flight: Flight): bool {
  let collided: bool = false;
  if (medium.kind !== MediumKind.Grid) {
    collided = sampleFlight(medium, ray, broadcast(1), u, flight);
  } else if (yOf(u) >= GRID_BYPASS) {
    flight.distance = -log(1 - xOf(u)) / gridRate(medium, yOf(u) >= GRID_BYPASS + GRID_SHARE);
    flight.position = plusScaled(ray.origin, ray.direction, flight.distance);
    collided = flight.distance >= 0 && flight.distance < ray.tMax;
    if (collided) phaseAt(medium, flight.position, flight);
  }
  flight.weight = broadcast(1);
  return collided;
}

/**
 * The pdfs with which such a walk runs along one edge of a path, either way. They are gathered stretch by stretch as a
 * shadow ray follows the edge. They are per length for an end in a medium, and leave out stopping at one on a surface.
 */
@unmanaged
export class FlightPdf {
  forward: f32;
  reverse: f32;
  /** The last stretch's factor of `forward` if the walk is to collide at its end, over that if it is to get through. */
  collisionRate: f32;
  /** Whether the next stretch starts at a vertex in a medium. */
  startsInMedium: bool;
  endsInMedium: bool;

  start(startsInMedium: bool, endsInMedium: bool): void {
    this.forward = 1;
    this.reverse = 1;
    this.collisionRate = 0;
    this.startsInMedium = startsInMedium;
    this.endsInMedium = endsInMedium;
  }

  addCrossing(surface: Surface, transmittance: Spectrum): void {
    const probability = evaluableCrossingProbability(surface.light, transmittance);
    this.forward *= probability;
    this.reverse *= probability;
  }

  /** Adds the ray up to its `tMax`, along which `medium` has this transmittance. */
  addStretch(medium: Medium | null, ray: Ray, transmittance: Spectrum): void {
    if (!medium) return;
    const passing = passProbability(medium, ray.tMax, transmittance);
    this.forward *= passing;
    this.reverse *= this.startsInMedium ? collisionPdf(medium, ray.tMax, transmittance, ray.origin) : passing;
    this.startsInMedium = false;
    if (!this.endsInMedium) return;
    const end = plusScaled(ray.origin, ray.direction, ray.tMax);
    this.collisionRate = collisionPdf(medium, ray.tMax, transmittance, end) / passing;
  }

  /** The pdf of a walk from the edge's start, once all stretches are added. */
  total(): f32 {
    return this.endsInMedium ? this.forward * this.collisionRate : this.forward;
  }
}

/** A channel that only absorbs is never sampled for a collision. */
function scatteringChannels(medium: Medium): v128 {
  return f32x4.gt(medium.scattering, broadcast(0));
}

function passProbability(medium: Medium, distance: f32, transmittance: Spectrum): f32 {
  if (medium.kind !== MediumKind.Grid)
    return average(v128.bitselect(transmittance, broadcast(1), scatteringChannels(medium)));
  if (!(gridRate(medium, false) > 0)) return 1;
  return (
    GRID_BYPASS + GRID_SHARE * (exp(-gridRate(medium, false) * distance) + exp(-gridRate(medium, true) * distance))
  );
}

/** The pdf, per length, of colliding at `point` after such a stretch. */
function collisionPdf(medium: Medium, distance: f32, transmittance: Spectrum, point: Vec3): f32 {
  if (medium.kind !== MediumKind.Grid) {
    const rates = v128.and(medium.extinction, scatteringChannels(medium));
    return average(times(times(transmittance, rates), densityAt(medium, point)));
  }
  const rate = gridRate(medium, false);
  const thinRate = gridRate(medium, true);
  return GRID_SHARE * (rate * exp(-rate * distance) + thinRate * exp(-thinRate * distance));
}
