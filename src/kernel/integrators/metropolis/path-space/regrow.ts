// Fills a gap in a path as bidirectional path tracing would: by a walk from each side, and an edge between their ends.
// A gap that reaches the camera gets a new point of the lens, and one that reaches the light gets a new light.

import { intersect } from '../../../accel/trace';
import { AreaLight, placeOnArea } from '../../../lights/area';
import { sampleEmission } from '../../../lights/emission';
import { crossingTransmittance, sampleBsdf, shade } from '../../../materials/bsdf';
import { minInt } from '../../../math/scalar';
import { isBlack, negate, wOf, xOf, yOf, zOf } from '../../../math/vector';
import { samplePhase } from '../../../media/phase';
import { borrow } from '../../../memory/scratch';
import { BsdfSample, Lobe, TransportMode } from '../../../records/bsdf';
import { LightKind } from '../../../records/kinds.generated';
import { EmissionSample, LightTrait } from '../../../records/light';
import { Flight } from '../../../records/medium';
import { Sampler } from '../../../records/sampler';
import { view } from '../../../records/view';
import { Walk } from '../../../records/walk';
import { draw, drawOne } from '../../../sampling/sampler';
import { leaveSurface } from '../../../transport/walk';
import { Counter, count } from '../../../work/counters';
import { filmXAt, filmYAt } from '../film-domain';
import { sampleCollision } from './collision';
import { chanceToCross, joinVertices, leaveCamera, recordEdge } from './edges';
import { ChainPath, ChainVertex, Place } from './path';
import { settlePath } from './settle';

function scattersOnTheWay(walk: Walk, distance: f32, sampler: Sampler, vertex: ChainVertex): bool {
  const medium = walk.medium;
  if (!medium) return false;
  const flight = borrow<Flight>();
  const tMax = walk.tMax;
  walk.tMax = distance;
  const scattered = sampleCollision(medium, walk, draw(sampler), flight);
  walk.tMax = tMax;
  if (!scattered) return false;
  vertex.position = flight.position;
  vertex.phase = flight.phase;
  vertex.g = flight.g;
  return true;
}

/** Takes the walk from vertex `index` to wherever it next scatters, which becomes vertex `index + step`. */
function fly(path: ChainPath, index: i32, step: i32, walk: Walk, sampler: Sampler): bool {
  const vertex = path.at(index + step);
  const tMax = walk.tMax;
  let crossings = 0;
  for (; ; crossings++) {
    count(Counter.Rays, 1);
    const hit = intersect(walk, vertex);
    if (scattersOnTheWay(walk, hit ? vertex.distance : walk.tMax, sampler, vertex)) vertex.place = Place.InMedium;
    else vertex.place = hit ? Place.OnSurface : Place.Sky;
    if (vertex.place !== Place.OnSurface || !vertex.part.crossable) break;
    if (drawOne(sampler) >= chanceToCross(vertex, crossingTransmittance(vertex, walk.direction))) break;
    const rest = walk.tMax - vertex.distance;
    leaveSurface(walk, vertex, walk.direction);
    walk.tMax = rest;
  }
  vertex.medium = walk.medium;
  vertex.specular = false;
  recordEdge(path, index, step, walk.direction, crossings);
  if (vertex.place !== Place.Sky) return true;
  vertex.length = tMax;
  return index + step === path.segments;
}

/** Aims the walk, which is in the medium that it arrived in, away from a vertex. */
function scatter(path: ChainPath, index: i32, step: i32, walk: Walk, sampler: Sampler): bool {
  const vertex = path.at(index);
  const wo = path.directionFrom(index, -step);
  const u = draw(sampler);
  if (vertex.place === Place.InMedium) {
    walk.start(vertex.position, samplePhase(vertex.phase, vertex.g, wo, xOf(u), yOf(u)), Infinity, walk.medium);
    return true;
  }
  const bounce = borrow<BsdfSample>();
  if (!sampleBsdf(shade(vertex), wo, step > 0 ? TransportMode.Radiance : TransportMode.Importance, u, bounce))
    return false;
  vertex.specular = (bounce.lobe & Lobe.Specular) !== 0;
  leaveSurface(walk, vertex, bounce.wi);
  return true;
}

/** Makes the vertices after `first`, up to `end`. */
function walkFromCamera(path: ChainPath, first: i32, end: i32, sampler: Sampler): bool {
  const walk = borrow<Walk>();
  walk.medium = first === 0 ? view.camera.medium : path.at(first).medium;
  if (first === 0) {
    const u = draw(sampler);
    path.lensU = zOf(u);
    path.lensV = wOf(u);
    if (end > 0 && !leaveCamera(path, filmXAt(xOf(u)), filmYAt(yOf(u)), walk)) return false;
  }
  for (let index = first; index < end; index++) {
    if (index > 0 && !scatter(path, index, 1, walk, sampler)) return false;
    if (!fly(path, index, 1, walk, sampler)) return false;
  }
  return true;
}

function startAtLight(vertex: ChainVertex, walk: Walk, sampler: Sampler): bool {
  const emission = borrow<EmissionSample>();
  const uPlace = draw(sampler);
  if (!sampleEmission(uPlace, draw(sampler), emission) || isBlack(emission.weight)) return false;
  const light = emission.light;
  walk.start(emission.origin, emission.direction, Infinity, emission.medium);
  vertex.position = emission.origin;
  vertex.direction = negate(emission.direction);
  if (light.kind === LightKind.Area) {
    placeOnArea(changetype<AreaLight>(light), uPlace, vertex);
    vertex.place = Place.OnSurface;
  } else if ((light.traits & LightTrait.Distant) === 0) {
    vertex.place = Place.Lamp;
  } else {
    vertex.place = (light.traits & LightTrait.Parallel) === 0 ? Place.Sky : Place.Beam;
  }
  vertex.light = light;
  vertex.specular = false;
  return true;
}

/** Makes the vertices before `last`, down to `end`. */
function walkFromLight(path: ChainPath, last: i32, end: i32, sampler: Sampler): bool {
  const walk = borrow<Walk>();
  if (last < path.segments) walk.medium = path.at(last + 1).firstMedium;
  else if (!startAtLight(path.at(last), walk, sampler)) return false;
  for (let index = last; index > end; index--) {
    if (index < path.segments && !scatter(path, index, -1, walk, sampler)) return false;
    if (!fly(path, index, -1, walk, sampler)) return false;
  }
  return true;
}

/** The ways to fill the gap between two vertices: one for each edge to join by, and one for hitting the light. */
export function strategyCount(path: ChainPath, first: i32, last: i32): i32 {
  return last - first + (last === path.segments ? 1 : 0);
}

/** Fills the gap from vertex `first` to vertex `last`, with the walk from the camera's side ending at vertex `end`. */
export function regrow(path: ChainPath, first: i32, last: i32, end: i32, camera: Sampler, light: Sampler): bool {
  if (!walkFromCamera(path, first, end, camera)) return false;
  if (end < last) {
    if (!walkFromLight(path, last, end + 1, light)) return false;
    path.at(end).specular = false;
    path.at(end + 1).specular = false;
    if (!joinVertices(path, end + 1)) return false;
  }
  if (!settlePath(path, first, last)) return false;
  // The walk from the light may have been in other media than the path is.
  for (let index = end + 2; index <= last; index++) if (!(path.at(index).returnPdf > 0)) return false;
  return true;
}

export function pdfFromCamera(path: ChainPath, index: i32): f64 {
  const vertex = path.at(index);
  if (vertex.place === Place.Lamp || vertex.place === Place.Beam) return 0;
  return (path.at(index - 1).onwardPdf as f64) * (vertex.reachPdf as f64);
}

function pdfFromLight(path: ChainPath, index: i32): f64 {
  if (index === path.segments) return (path.startPdf as f64) / (path.at(index).spread as f64);
  const next = path.at(index + 1);
  return (next.backwardPdf as f64) * (next.returnPdf as f64) * path.reversal(index);
}

/** The chance that joining makes the edge that ends at a vertex, given both its ends. */
function chanceToJoin(path: ChainPath, index: i32): f64 {
  if (index > path.segments) return 1;
  if (path.at(index - 1).specular || path.at(index).specular) return 0;
  if (index > 1) return 1;
  return path.at(1).isDistant() ? 0 : 1 / (path.filmPlaces as f64);
}

/** The pdf with which `regrow` makes this part of the path, if it takes any of its strategies with equal chance. */
export function regrowthPdf(path: ChainPath, first: i32, last: i32): f64 {
  const lastNew = last === path.segments ? last : last - 1;
  // Horner's scheme: `total` holds the strategies that have joined so far, times the light's pdfs since.
  let total = chanceToJoin(path, first + 1);
  let fromCamera: f64 = 1;
  for (let index = first + 1; index <= lastNew; index++) {
    fromCamera *= pdfFromCamera(path, index);
    total = total * pdfFromLight(path, index) + fromCamera * chanceToJoin(path, index + 1);
  }
  // A vertex that stays has no pdf, though its measure depends on where the one before it is.
  if (lastNew < last) total /= path.at(last).spread as f64;
  return total / (strategyCount(path, first, last) as f64);
}

/** Replaces the vertices up to `end` by a walk from the camera. Whatever follows stays, even if it is only the light. */
export function regrowFromCamera(path: ChainPath, end: i32, sampler: Sampler): bool {
  const last = minInt(end + 1, path.segments);
  if (!walkFromCamera(path, 0, end, sampler)) return false;
  return (last === end || joinVertices(path, last)) && settlePath(path, 0, last);
}
