// Where a walk scatters in a medium, by a pdf that can be evaluated afterwards. That of tracking through a grid
// cannot, so a grid is taken to have its nominal extinction everywhere, or its `thinExtinction` if it has one.
import { exp, log } from '../../../math/elementary';
import { average, broadcast, isBlack, plusScaled, Spectrum, times, Vec3, xOf, yOf } from '../../../math/vector';
import { densityAt, phaseAt, sampleFlight } from '../../../media/medium';
import { GridMedium } from '../../../media/tracker';
import { Flight, Medium, MediumKind } from '../../../records/medium';
import { Ray } from '../../../records/ray';

/** A grid may be empty where a ray goes, however long the ray: this share of rays pass it regardless. */
const GRID_BYPASS: f32 = 0.25;

/** Half of the other rays take a grid's `thinExtinction`. */
const THIN_SHARE: f32 = 0.375;

function gridRate(medium: Medium): f32 {
  return isBlack(medium.scattering) ? 0 : medium.nominalExtinction;
}

function thinRate(medium: Medium): f32 {
  return isBlack(medium.scattering) ? 0 : changetype<GridMedium>(medium).thinExtinction;
}

/** The share of rays that take the nominal extinction. */
function nominalShare(medium: Medium): f32 {
  return thinRate(medium) > 0 ? 1 - GRID_BYPASS - THIN_SHARE : 1 - GRID_BYPASS;
}

/** Whether the ray scatters within its reach. If so, sets the flight's position and phase function. */
export function sampleCollision(medium: Medium, ray: Ray, u: v128, flight: Flight): bool {
  if (medium.kind !== MediumKind.Grid) return sampleFlight(medium, ray, broadcast(1), u, flight);
  const rate = yOf(u) < GRID_BYPASS + nominalShare(medium) ? gridRate(medium) : thinRate(medium);
  const distance = -log(1 - xOf(u)) / rate;
  if (yOf(u) < GRID_BYPASS || !(distance >= 0 && distance < ray.tMax)) return false;
  flight.position = plusScaled(ray.origin, ray.direction, distance);
  phaseAt(medium, flight.position, flight);
  return true;
}

/** The chance of getting through a stretch that lets `passed` through. */
export function passingChance(medium: Medium, length: f32, passed: Spectrum): f32 {
  if (medium.kind !== MediumKind.Grid)
    return average(v128.bitselect(passed, broadcast(1), f32x4.gt(medium.scattering, broadcast(0))));
  const rate = gridRate(medium);
  if (!(rate > 0)) return 1;
  const chance = GRID_BYPASS + nominalShare(medium) * exp(-rate * length);
  return thinRate(medium) > 0 ? chance + THIN_SHARE * exp(-thinRate(medium) * length) : chance;
}

/** The pdf, per length, of scattering at `end`, after such a stretch. */
export function collisionPdf(medium: Medium, length: f32, passed: Spectrum, end: Vec3): f32 {
  if (medium.kind === MediumKind.Grid) {
    const pdf = nominalShare(medium) * gridRate(medium) * exp(-gridRate(medium) * length);
    return thinRate(medium) > 0 ? pdf + THIN_SHARE * thinRate(medium) * exp(-thinRate(medium) * length) : pdf;
  }
  const rates = v128.and(medium.extinction, f32x4.gt(medium.scattering, broadcast(0)));
  return average(times(times(passed, rates), densityAt(medium, end)));
}
