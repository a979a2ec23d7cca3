// Growing a subpath.
//
// Where a scene leaves the medium in doubt (a lamp in fog that does not say so), the camera's walk is right, as it is
// for the path tracer. A walk from a light that disagrees with it is dropped, and the camera's walk marks the edges on
// which that would happen as one-way, so that MIS counts only on the strategies that are left.

import { emittedRadiance, skyAt, skyRadiance } from '../../lights/lights';
import { shade } from '../../materials/bsdf';
import { square } from '../../math/scalar';
import { isBlack, negate, times, wOf } from '../../math/vector';
import { copyRecord } from '../../memory/arrays';
import { borrow, scratchLeft } from '../../memory/scratch';
import { Lobe, TransportMode } from '../../records/bsdf';
import { LightTrait } from '../../records/light';
import { Flight } from '../../records/medium';
import { Sampler } from '../../records/sampler';
import { Arrival, Walk } from '../../records/walk';
import { world } from '../../records/world';
import { draw } from '../../sampling/sampler';
import { leavingPoint } from '../../shapes/spawn';
import { agreesOnMedium } from '../../transport/scattering';
import { skySeenDirectly } from '../../transport/sky';
import { advance, crosses, survives } from '../../transport/walk';
import { Counter, count } from '../../work/counters';
import { castToBackdrop, castToEmitter, castToSky, mediumOfEmitter, setDirectPdf } from './emitters';
import { comparablePdf, sampleOnward, updateReverse } from './scatter';
import { sensorPdf } from './sensor';
import { Bidirectional } from './settings';
import { Edge, Measure, Vertex, VertexKind } from './vertex';

/** Left for joining subpaths. Roulette lets fewer than one walk in 10¹² get long enough to reach it. */
const SCRATCH_RESERVE: usize = 1 << 19;

/** The ray that leaves a vertex along its `onward`. */
export function borrowOnwardWalk(vertex: Vertex): Walk {
  const walk = borrow<Walk>();
  const direction = vertex.onward;
  const medium = vertex.kind === VertexKind.Emitter ? mediumOfEmitter(vertex) : vertex.mediumTowards(direction);
  walk.start(
    leavingPoint(vertex, direction),
    direction,
    vertex.kind === VertexKind.Sensor ? vertex.tMax : Infinity,
    medium,
  );
  walk.throughput = times(vertex.throughput, vertex.weight);
  walk.scatterings = vertex.scatterings;
  const squeezes = vertex.kind === VertexKind.Surface && vertex.mode === TransportMode.Radiance;
  walk.etaScale = squeezes ? vertex.etaScale * square(vertex.eta) : vertex.etaScale;
  return walk;
}

/** Sets the falloff of the edge between two vertices. */
export function measureEdge(edge: Edge, from: Vertex, to: Vertex): void {
  const direction = edge.direction;
  if (from.measure === Measure.Area || to.isDistant()) edge.falloff = 1;
  else edge.span(from.position, to.position);
  edge.direction = direction;
}

/** Sets the pdfs that follow from `next` being where it is. */
export function updateArrival(vertex: Vertex, next: Vertex, settings: Bidirectional): void {
  measureEdge(next.edge, vertex, next);
  if (vertex.kind === VertexKind.Sensor) vertex.onwardPdf = sensorPdf(vertex, next.position);
  if (vertex.kind === VertexKind.Emitter) setDirectPdf(vertex, next, next.edge, settings.directSampling);
  next.pdf = next.pdfFrom(next.edge, comparablePdf(vertex));
}

function noteEmitter(vertex: Vertex, emitter: Vertex, walk: Walk, edge: Edge): void {
  emitter.edge = borrow<Edge>();
  copyRecord<Edge>(emitter.edge, edge);
  emitter.throughput = walk.throughput;
  emitter.found = vertex.found;
  vertex.found = emitter;
}

function noteSurface(vertex: Vertex, hit: Vertex, walk: Walk, edge: Edge): void {
  if (vertex.kind === VertexKind.Sensor && hit.has(LightTrait.Hidden)) return;
  const radiance = emittedRadiance(hit, negate(walk.direction));
  if (!isBlack(radiance)) noteEmitter(vertex, castToEmitter(hit, walk.direction, radiance), walk, edge);
}

function noteSkies(vertex: Vertex, walk: Walk, edge: Edge): void {
  const direction = walk.direction;
  if (vertex.kind === VertexKind.Sensor) {
    const radiance = skySeenDirectly(direction);
    if (!isBlack(radiance)) noteEmitter(vertex, castToBackdrop(direction, radiance), walk, edge);
    return;
  }
  for (let index = 0; index < world.lights.skyCount; index++) {
    const radiance = skyRadiance(skyAt(index), direction);
    if (!isBlack(radiance))
      noteEmitter(vertex, castToSky(skyAt(index), vertex.position, direction, radiance), walk, edge);
  }
}

/** Takes the walk through crossings to where it scatters, and fills in `next`'s surface and edge, or `flight`. */
function travel(
  vertex: Vertex,
  walk: Walk,
  settings: Bidirectional,
  sampler: Sampler,
  next: Vertex,
  flight: Flight,
): Arrival {
  const fromCamera = vertex.mode === TransportMode.Radiance;
  const edge = next.edge;
  while (next.segments <= settings.maxDepth && scratchLeft() > SCRATCH_RESERVE) {
    const arrival = advance(walk, sampler, next, flight);
    edge.medium = walk.medium;
    if (arrival === Arrival.Escaped && fromCamera) noteSkies(vertex, walk, edge);
    if (arrival !== Arrival.AtSurface) return arrival;
    if (!agreesOnMedium(next, walk.direction, walk.medium)) {
      edge.oneWay = true;
      if (!fromCamera) {
        count(Counter.StrayLightPaths, 1);
        break;
      }
    }
    if (fromCamera && next.light !== null) noteSurface(vertex, next, walk, edge);
    if (!crosses(walk, next, sampler)) return arrival;
    edge.crossings++;
    if (settings.countCrossings) next.segments++;
  }
  return Arrival.Absorbed;
}

/** Follows a walk from `vertex` to the next vertex, and appends that. Null if there is none, or no room for it. */
export function follow(vertex: Vertex, walk: Walk, settings: Bidirectional, sampler: Sampler): Vertex | null {
  const next = borrow<Vertex>();
  const edge = borrow<Edge>();
  const flight = borrow<Flight>();
  edge.direction = walk.direction;
  edge.crossings = 0;
  edge.oneWay = false;
  next.edge = edge;
  next.segments = vertex.segments + 1;
  vertex.next = null;
  vertex.found = null;
  const arrival = travel(vertex, walk, settings, sampler, next, flight);
  if (next.segments >= settings.maxDepth) return null;
  if (arrival === Arrival.AtSurface) {
    next.kind = VertexKind.Surface;
    next.onSurface = true;
    next.bsdf = shade(next);
    if (next.bsdf.lobes === 0) return null;
    next.connectable = (next.bsdf.lobes & (Lobe.Diffuse | Lobe.Glossy)) !== 0;
  } else if (arrival === Arrival.InMedium) {
    next.kind = VertexKind.Medium;
    next.placeOffSurface(flight.position);
    next.phase = flight.phase;
    next.g = flight.g;
    next.connectable = true;
  } else {
    return null;
  }
  next.throughput = walk.throughput;
  next.scatterings = walk.scatterings;
  next.etaScale = walk.etaScale;
  next.mode = vertex.mode;
  next.order = vertex.order + 1;
  next.measure = Measure.SolidAngle;
  next.previous = vertex;
  next.next = null;
  next.found = null;
  vertex.next = next;
  updateArrival(vertex, next, settings);
  return next;
}

/** Chooses the way on, unless the vertex is the first and so has one, plays roulette, and follows it. */
export function sampleNext(vertex: Vertex, settings: Bidirectional, sampler: Sampler): Vertex | null {
  // From a light, the last segment is always the one that joins it to the camera's side.
  const spare = vertex.mode === TransportMode.Importance ? 1 : 0;
  if (vertex.segments + spare >= settings.maxDepth) return null;
  if (vertex.previous === null) return follow(vertex, borrowOnwardWalk(vertex), settings, sampler);
  const u = draw(sampler);
  if (!sampleOnward(vertex, u)) return null;
  const walk = borrowOnwardWalk(vertex);
  if (!survives(walk, settings, vertex.segments, wOf(u))) return null;
  updateReverse(vertex);
  return follow(vertex, walk, settings, sampler);
}

/** Grows the subpath that ends at `vertex` to at most `order` vertices. */
export function extendTo(vertex: Vertex | null, order: i32, settings: Bidirectional, sampler: Sampler): void {
  let last = vertex;
  while (last !== null && last.order < order) last = sampleNext(last, settings, sampler);
}
