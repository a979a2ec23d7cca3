// Equiangular sampling (Kulla and Fajardo 2012). A lamp in a thin medium lights mostly the stretch of a ray that passes
// nearest to it, where a free flight seldom ends. So such a segment gets a second shadow ray, from a point that is
// uniform in the angle that the lamp sees, and the power heuristic weighs it against the one from the flight's end.
// In a room, a segment that crosses a shaft of sunlight gets one too, from a point that is uniform within the shaft.

import { chooseLight } from '../../lights/choice';
import { lampPosition } from '../../lights/lamp';
import { AreaLight } from '../../lights/models/area';
import { findShafts, Stretch } from '../../lights/shafts';
import { atan2, unitCircle } from '../../math/elementary';
import { clamp, INV_TWO_PI, lerp, max, min, square } from '../../math/scalar';
import {
  average,
  broadcast,
  dot,
  isBlack,
  length,
  minus,
  negate,
  plusScaled,
  Spectrum,
  scale,
  times,
  Vec3,
  wOf,
  xOf,
  yOf,
} from '../../math/vector';
import { phaseAt, scatteringAt, transmittance } from '../../media/medium';
import { borrow, mark, release } from '../../memory/scratch';
import { Interaction } from '../../records/interaction';
import { LightKind } from '../../records/kinds.generated';
import { LightSample, LightTrait } from '../../records/light';
import { FARTHEST, Flight, Medium, MediumKind } from '../../records/medium';
import { Ray } from '../../records/ray';
import { Surface } from '../../records/surface';
import { view } from '../../records/view';
import { Arrival } from '../../records/walk';
import { world } from '../../records/world';
import { draw } from '../../sampling/sampler';
import { samplePatch } from '../../shapes/patches';
import { addDirectLight } from '../../transport/camera-path';
import { powerHeuristic } from '../../transport/mis';
import { PathState } from './state';

/** Keeps the pdf finite on a ray through the lamp itself. */
const MIN_GAP: f32 = 1e-6;
/** Below this, the rounding of the two angles would show in the pdf. */
const MIN_ANGLE: f32 = 1e-2;
const MIN_TRANSMITTANCE: f32 = 0.05;

/** A segment, as a point of a light sees it. */
@unmanaged
class Equiangular extends Ray {
  medium: Medium;
  /** How far along the ray's line its point nearest to the light is, and how far that is from the light. */
  foot: f32;
  gap: f32;
  /** Of the segment's start from that perpendicular, and from there to its end, in radians. */
  firstAngle: f32;
  angle: f32;
  /** If there is one, points are uniform in this, and the fields above are not set. */
  shaft: Stretch | null;

  measureFrom(pivot: Vec3): void {
    const offset = minus(pivot, this.origin);
    this.foot = dot(offset, this.direction);
    this.gap = max(MIN_GAP, length(plusScaled(offset, this.direction, -this.foot)));
    this.firstAngle = atan2(-this.foot, this.gap);
    this.angle = atan2(min(FARTHEST, this.tMax) - this.foot, this.gap) - this.firstAngle;
  }

  sample(u: f32): f32 {
    const shaft = this.shaft;
    if (shaft) return min(shaft.end, lerp(shaft.start, shaft.end, u));
    const heading = unitCircle((this.firstAngle + u * this.angle) * INV_TWO_PI);
    return clamp(this.foot + (this.gap * yOf(heading)) / max(1e-7, xOf(heading)), 0, this.tMax);
  }

  /** Per length. */
  pdf(distance: f32): f32 {
    const shaft = this.shaft;
    if (shaft) return distance >= shaft.start && distance <= shaft.end ? 1 / (shaft.end - shaft.start) : 0;
    return this.gap / (this.angle * (square(this.gap) + square(distance - this.foot)));
  }

  pointAt(distance: f32): Vec3 {
    return plusScaled(this.origin, this.direction, distance);
  }

  transmittanceTo(distance: f32): Spectrum {
    const stretch = borrow<Ray>();
    stretch.origin = this.origin;
    stretch.direction = this.direction;
    stretch.tMax = distance;
    return transmittance(this.medium, stretch, 0);
  }

  /** σs times the transmittance. Its mean stands for a free flight's pdf, in both weights alike. */
  scatteredAt(distance: f32): Spectrum {
    return times(scatteringAt(this.medium, this.pointAt(distance)), this.transmittanceTo(distance));
  }
}

/** Measures the segment from a point of the light that `u` chooses. False if that is too far away. */
function chooseLightPoint(segment: Equiangular, u: v128): bool {
  const choice = borrow<LightSample>();
  const middle = segment.pointAt(0.5 * min(segment.tMax, world.subjectRadius));
  if (chooseLight(middle, broadcast(0), u, choice) === 0 || (choice.light.traits & LightTrait.Distant) !== 0)
    return false;
  if (choice.light.kind === LightKind.Area) {
    const surface = borrow<Surface>();
    samplePatch(changetype<AreaLight>(choice.light).patchNow(), xOf(u), yOf(u), surface);
    segment.measureFrom(surface.position);
  } else {
    segment.measureFrom(lampPosition(choice.light));
  }
  return segment.angle > MIN_ANGLE;
}

/** Whether its pdf is above a free flight's where the light is nearest, and that place can be seen. */
function beatsFreeFlight(segment: Equiangular): bool {
  const nearest = clamp(segment.foot, 0, segment.tMax);
  const rate = average(scatteringAt(segment.medium, segment.pointAt(nearest)));
  return segment.pdf(nearest) > rate && average(segment.transmittanceTo(nearest)) > MIN_TRANSMITTANCE;
}

/** Gives the segment the stretch in which it crosses sunlight. False if there is none, or if flights often end in it. */
function chooseShaft(segment: Equiangular): bool {
  const room = view.room;
  if (!room) return false;
  const shaft = borrow<Stretch>();
  findShafts(room, segment, shaft);
  segment.shaft = shaft;
  if (!(shaft.end > shaft.start && shaft.end < FARTHEST)) return false;
  return average(scatteringAt(segment.medium, segment.pointAt(shaft.start))) * (shaft.end - shaft.start) < 1;
}

/** Next-event estimation from the point of the segment that the w of `u` chooses. */
function addEquiangularSample(path: PathState, segment: Equiangular, u: v128): void {
  const flight = borrow<Flight>();
  flight.distance = segment.sample(wOf(u));
  flight.position = segment.pointAt(flight.distance);
  phaseAt(segment.medium, flight.position, flight);
  const vertex = borrow<Interaction>();
  vertex.placeInMedium(flight);
  vertex.wo = negate(segment.direction);
  vertex.medium = segment.medium;
  const scattered = segment.scatteredAt(flight.distance);
  const pdf = segment.pdf(flight.distance);
  const weight = scale(scattered, powerHeuristic(pdf, average(scattered)) / pdf);
  addDirectLight(path, vertex, times(path.originThroughput, weight), u);
}

/**
 * For a path whose ray went through a medium to `end`. If the medium has a closed form, this samples the lights along
 * the ray and at its point of collision, and sets `sampledAlongRay`.
 */
export function sampleLightsAlongRay(path: PathState, end: Interaction): void {
  const medium = changetype<Medium>(path.medium);
  const mayScatter = !isBlack(medium.scattering) && path.scatterings < medium.maxScatterings;
  path.sampledAlongRay = mayScatter && medium.kind !== MediumKind.Grid && path.samplesLights();
  if (!path.sampledAlongRay) return;

  const start = mark();
  const segment = borrow<Equiangular>();
  segment.origin = path.origin;
  segment.direction = path.direction;
  segment.tMax = path.tMax;
  segment.medium = medium;
  segment.shaft = null;
  // Both shadow rays take the same numbers, so that they go to the light that the angles are measured from. If these
  // numbers decide against the second ray, fresh ones for the first would count the lights that do get one twice.
  const u = draw(path.sampler);
  const isUsed = chooseLightPoint(segment, u) ? beatsFreeFlight(segment) : chooseShaft(segment);
  if (isUsed) addEquiangularSample(path, segment, u);
  if (end.kind === Arrival.InMedium) {
    const weight: f32 = isUsed
      ? powerHeuristic(average(segment.scatteredAt(end.distance)), segment.pdf(end.distance))
      : 1;
    addDirectLight(path, end, scale(path.throughput, weight), u);
  }
  release(start);
}
