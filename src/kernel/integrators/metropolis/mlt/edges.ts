// The transmittance and the true pdfs of each edge.

import { skyAt } from '../../../lights/lights';
import { crossingTransmittance } from '../../../materials/bsdf';
import { average, broadcast, negate, plusScaled, Spectrum, Vec3 } from '../../../math/vector';
import { borrow } from '../../../memory/scratch';
import { Light } from '../../../records/light';
import { Arrival } from '../../../records/walk';
import { world } from '../../../records/world';
import { evaluableCrossingProbability, FlightPdf } from '../../../transport/free-flight';
import { mediumTowards } from '../../../transport/scattering';
import { skyOrBackground } from '../../../transport/sky';
import { throughMedium, visibility, visibilityAcross } from '../../../transport/visibility';
import { borrowShadowRay, returnsInMedium } from '../../bdpt/connection';
import { skyRadianceFrom } from '../../bdpt/emitters';
import { Vertex } from '../../bdpt/vertex';
import { ChainPath, ChainVertex } from './path';

/** A ray that leaves the scene chooses among the skies and the background in proportion to this. */
function skyWeight(from: Vertex, sky: Light | null, direction: Vec3): f32 {
  if (world.lights.skyCount === 1 && from.kind !== Arrival.AtSensor) return sky ? 1 : 0;
  return average(f32x4.abs(skyRadianceFrom(from, sky, direction)));
}

function totalSkyWeight(from: Vertex, direction: Vec3): f32 {
  let total: f32 = 0;
  for (let index = 0; index <= world.lights.skyCount; index++)
    total += skyWeight(from, skyOrBackground(index), direction);
  return total;
}

export function sampleSky(from: Vertex, direction: Vec3, u: f32): Light | null {
  let rest = u * totalSkyWeight(from, direction);
  for (let index = 0; index < world.lights.skyCount; index++) {
    rest -= skyWeight(from, skyAt(index), direction);
    if (rest < 0) return skyAt(index);
  }
  return null;
}

/**
 * The probability that a walk from `from` which has come to `to` ends there, rather than beyond it or at another sky.
 */
function stopProbability(from: Vertex, to: Vertex, direction: Vec3): f32 {
  if (to.distant) return to.isHittable() ? skyWeight(from, to.light, direction) / totalSkyWeight(from, direction) : 0;
  if (!to.onSurface) return 1;
  if (!to.surfacePart().crossable) return 1;
  return 1 - evaluableCrossingProbability(to.light, to.light ? broadcast(0) : crossingTransmittance(to, direction));
}

/** Follows the edge with a shadow ray, which tests for surfaces only if no ray has yet shown the edge to be clear. */
function traceEdge(from: ChainVertex, to: ChainVertex, pdf: FlightPdf): Spectrum {
  const isClear = to.traced && to.crossings === 0;
  to.medium = to.startMedium;
  to.oneWay = false;
  if (isClear && to.medium === null) return broadcast(1);
  const ray = borrowShadowRay(from, to, negate(to.wo));
  // The camera's ray ends at its far plane, if it has one.
  if (to.distant && to.length < Infinity) ray.setBetween(ray.origin, plusScaled(ray.origin, ray.direction, to.length));
  ray.crossingsLeft = i32.MAX_VALUE;
  ray.metOtherMedium = false;
  let transmittance: Spectrum;
  if ((world.hasCrossings || (world.hasCulling && from.kind === Arrival.AtSensor)) && !isClear) {
    transmittance = visibilityAcross(ray, from.cameraEnd(), pdf);
  } else {
    transmittance = isClear ? throughMedium(ray) : visibility(ray, from.cameraEnd());
    pdf.addStretch(ray.medium, ray, transmittance);
  }
  to.crossings = i32.MAX_VALUE - ray.crossingsLeft;
  to.medium = ray.medium;
  to.oneWay = ray.metOtherMedium;
  to.traced = true;
  return transmittance;
}

/**
 * Evaluates the edge that ends at vertex `index`. Its media are those that the camera's side leads into, and a walk
 * from the light that would be in others cannot make it.
 */
export function evaluateEdge(path: ChainPath, index: i32): void {
  const from = path.at(index - 1);
  const to = path.at(index);
  const direction = negate(to.wo);
  const pdf = borrow<FlightPdf>();
  pdf.start(from.kind === Arrival.InMedium, to.kind === Arrival.InMedium);
  to.startMedium = mediumTowards(from, direction);
  to.transmittance = traceEdge(from, to, pdf);
  to.flightPdf = pdf.total() * stopProbability(from, to, direction);
  const oneWay = to.oneWay || !returnsInMedium(to, direction, to.medium);
  to.reverseFlightPdf = oneWay ? 0 : pdf.reverse * stopProbability(to, from, to.wo);
}
