// Equiangular sampling (Kulla and Fajardo 2012). A lamp in a thin medium lights mostly the stretch of a ray that passes
// nearest to it, where a free flight seldom ends. So such a segment gets a second shadow ray, from a point that is
// uniform in the angle that the lamp sees, and the power heuristic weighs it against the one from the flight's end.
import { AreaLight } from '../../lights/area';
import { chooseLight } from '../../lights/choice';
import { Lamp } from '../../lights/lamp';
import { atan2, unitCircle } from '../../math/elementary';
import { clamp, INV_TWO_PI, max, min, square } from '../../math/scalar';
import {
  average,
  broadcast,
  dot,
  isBlack,
  length,
  minus,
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
import { borrow } from '../../memory/scratch';
import { LightKind, LightSample, LightTrait } from '../../records/light';
import { FARTHEST, Flight, Medium, MediumKind } from '../../records/medium';
import { Ray } from '../../records/ray';
import { Surface } from '../../records/surface';
import { Arrival } from '../../records/walk';
import { world } from '../../records/world';
import { draw } from '../../sampling/sampler';
import { samplePatch } from '../../shapes/patches';
import { advance } from '../../transport/walk';
import { lightMedium, powerHeuristic } from './lighting';
import { TracedPath } from './state';

/** Keeps the pdf finite on a ray through the lamp itself. */
const MIN_GAP: f32 = 1e-6;
/** Below this, the rounding of the two angles would show in the pdf. */
const MIN_ANGLE: f32 = 1e-2;
const MIN_TRANSMITTANCE: f32 = 0.05;

/** A segment, as a point of a light sees it. */
@unmanaged
class Fan extends Ray {
  medium: Medium;
  /** How far along the ray's line its point nearest to the light is, and how far that is from the light. */
  foot: f32;
  gap: f32;
  /** Of the segment's start from that perpendicular, and from there to its end, in radians. */
  firstAngle: f32;
  angle: f32;

  spreadFrom(pivot: Vec3): void {
    const offset = minus(pivot, this.origin);
    this.foot = dot(offset, this.direction);
    this.gap = max(MIN_GAP, length(plusScaled(offset, this.direction, -this.foot)));
    this.firstAngle = atan2(-this.foot, this.gap);
    this.angle = atan2(min(FARTHEST, this.tMax) - this.foot, this.gap) - this.firstAngle;
  }

  sample(u: f32): f32 {
    const heading = unitCircle((this.firstAngle + u * this.angle) * INV_TWO_PI);
    return clamp(this.foot + (this.gap * yOf(heading)) / max(1e-7, xOf(heading)), 0, this.tMax);
  }

  /** Per length. */
  pdf(distance: f32): f32 {
    return this.gap / (this.angle * (square(this.gap) + square(distance - this.foot)));
  }

  pointAt(distance: f32): Vec3 {
    return plusScaled(this.origin, this.direction, distance);
  }

  passedTo(distance: f32): Spectrum {
    const stretch = borrow<Ray>();
    stretch.origin = this.origin;
    stretch.direction = this.direction;
    stretch.tMax = distance;
    return transmittance(this.medium, stretch, 0);
  }

  /** σs times the transmittance. Its mean stands for a free flight's pdf, in both weights alike. */
  scatteredAt(distance: f32): Spectrum {
    return times(scatteringAt(this.medium, this.pointAt(distance)), this.passedTo(distance));
  }
}

/** Spreads the fan from a point of the light that `u` chooses. False if that is too far away. */
function aimFan(fan: Fan, u: v128): bool {
  const choice = borrow<LightSample>();
  const middle = fan.pointAt(0.5 * min(fan.tMax, world.subjectRadius));
  if (chooseLight(middle, broadcast(0), u, choice) === 0 || (choice.light.traits & LightTrait.Distant) !== 0)
    return false;
  if (choice.light.kind === LightKind.Area) {
    const surface = borrow<Surface>();
    samplePatch(changetype<AreaLight>(choice.light).patch, xOf(u), yOf(u), surface);
    fan.spreadFrom(surface.position);
  } else {
    fan.spreadFrom(changetype<Lamp>(choice.light).position);
  }
  return fan.angle > MIN_ANGLE;
}

/** Whether the fan is denser than a flight where the light is nearest, and that place can be seen. */
function pays(fan: Fan): bool {
  const nearest = clamp(fan.foot, 0, fan.tMax);
  const rate = average(scatteringAt(fan.medium, fan.pointAt(nearest)));
  return fan.pdf(nearest) > rate && average(fan.passedTo(nearest)) > MIN_TRANSMITTANCE;
}

function lightFromFan(path: TracedPath, fan: Fan, u: v128): void {
  const flight = borrow<Flight>();
  const distance = fan.sample(wOf(u));
  const scattered = fan.scatteredAt(distance);
  const pdf = fan.pdf(distance);
  flight.position = fan.pointAt(distance);
  phaseAt(fan.medium, flight.position, flight);
  lightMedium(path, flight, u, scale(scattered, powerHeuristic(pdf, average(scattered)) / pdf));
}

/** Whether a scattering on the current segment would send a shadow ray, in a medium that has a closed form. */
function canLightAlong(path: TracedPath, medium: Medium): bool {
  const settings = path.settings;
  if (!settings.lightSampling || path.segments >= path.limit || (settings.specularFirst && !path.scattered))
    return false;
  return (
    medium.kind !== MediumKind.Grid && !isBlack(medium.scattering) && path.walk.scatterings < medium.maxScatterings
  );
}

/** `advance`, for a path in a medium. Where it can, it also gathers the light along the segment, and sets `litAlong`. */
export function advanceInMedium(path: TracedPath, surface: Surface, flight: Flight): Arrival {
  const walk = path.walk;
  const medium = changetype<Medium>(walk.medium);
  const before = walk.throughput;
  const canLight = canLightAlong(path, medium);
  const arrival = advance(walk, path.sampler, surface, flight);
  path.litAlong = false;
  if (!canLight) return arrival;

  const fan = borrow<Fan>();
  fan.origin = walk.origin;
  fan.direction = walk.direction;
  fan.tMax = arrival === Arrival.AtSurface ? surface.distance : walk.tMax;
  fan.medium = medium;
  // Both shadow rays take the same numbers, so that they go to the light that the fan spreads from.
  const u = draw(path.sampler);
  path.litAlong = true;
  if (!aimFan(fan, u) || !pays(fan)) {
    // These numbers decided against the fan. With fresh ones, the lights that do get one would count twice.
    if (arrival === Arrival.InMedium) lightMedium(path, flight, u, broadcast(1));
    return arrival;
  }

  const after = walk.throughput;
  walk.throughput = before;
  lightFromFan(path, fan, u);
  walk.throughput = after;
  if (arrival === Arrival.InMedium) {
    const weight = powerHeuristic(average(fan.scatteredAt(flight.distance)), fan.pdf(flight.distance));
    lightMedium(path, flight, u, broadcast(weight));
  }
  return arrival;
}
