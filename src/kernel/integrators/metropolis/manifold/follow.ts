// Sends a ray through a chain: it meets the same kinds of vertex as before, and each keeps its offset.

import { beamStart } from '../../../lights/beam-start';
import { square } from '../../../math/scalar';
import { length, minus, negate, plusScaled, scale, Vec3, vec3, xOf, yOf, zOf } from '../../../math/vector';
import { borrow } from '../../../memory/scratch';
import { BsdfSample, TransportMode } from '../../../records/bsdf';
import { Ray } from '../../../records/ray';
import { Arrival, Walk } from '../../../records/walk';
import { world } from '../../../records/world';
import { spawn, traceRay } from '../../../transport/step';
import { becomeEmitter, ChainPath, ChainVertex } from '../mlt/path';
import { borrowOffsetFrame, offsetAt } from './constraint';

/** A walk that places its vertices in media itself, and so samples no free flights. */
export function borrowChainWalk(): Walk {
  const walk = borrow<Walk>();
  walk.medium = null;
  walk.ignoresMedia = true;
  return walk;
}

/** Gives `ray` the ray of a distant light that passes through `point`. */
export function leaveDistantLight(emitter: ChainVertex, point: Vec3, ray: Ray): void {
  const towards = negate(emitter.wo);
  const outside = plusScaled(point, towards, length(minus(point, world.center)) + 1.01 * world.radius);
  ray.origin = beamStart(point, towards, outside);
  ray.direction = emitter.wo;
  ray.tMax = Infinity;
}

/** Moves vertex `index + side`, which is in a medium, onto the ray and as far away as it was. */
function moveInMedium(path: ChainPath, index: i32, side: i32, ray: Ray): bool {
  const edge = path.edgeFrom(index, side);
  if (!(edge.length < ray.tMax)) return false;
  path.at(index + side).moveInMedium(plusScaled(path.at(index).position, ray.direction, edge.length));
  edge.wo = scale(ray.direction, -side as f32);
  edge.traced = false;
  return true;
}

/** Moves vertex `index + side` to where the walk's ray ends once it has crossed as many surfaces as the edge did. */
function moveToHit(path: ChainPath, index: i32, side: i32, walk: Walk): bool {
  const vertex = path.at(index + side);
  const sky = vertex.light;
  const crossings = path.edgeFrom(index, side).crossings;
  walk.cullsBackFaces = index === 0;
  for (let crossed = 0; crossed < crossings; crossed++) {
    const tMax = walk.tMax;
    traceRay(walk, vertex);
    if (vertex.kind !== Arrival.AtSurface || !(vertex.part.crossable || vertex.skipped)) return false;
    spawn(walk, vertex, walk.direction);
    walk.tMax = tMax - vertex.distance;
  }
  traceRay(walk, vertex);
  if (vertex.kind === Arrival.AtSurface && vertex.skipped) return false;
  vertex.shaded = false;
  vertex.wavelength = path.wavelength;
  if ((vertex.kind === Arrival.Escaped) !== vertex.distant) return false;
  if (index + side === path.segments && !becomeEmitter(vertex, sky)) return false;
  path.recordEdge(index, side, walk.direction, crossings);
  return true;
}

/** Sends the walk on from a vertex in the direction that its constraint asks for. */
function turn(path: ChainPath, source: ChainPath, index: i32, side: i32, axis: Vec3, walk: Walk): bool {
  const vertex = path.at(index);
  const wo = negate(walk.direction);
  vertex.shadeOnce();
  let eta: f32;
  if (vertex.isSpecular()) {
    const bounce = borrow<BsdfSample>();
    if (!vertex.repeatBounce(wo, TransportMode.Radiance, bounce)) return false;
    eta = bounce.eta;
    spawn(walk, vertex, bounce.wi);
  } else {
    const inMedium = vertex.kind === Arrival.InMedium;
    eta = vertex.etaFrom(wo);
    const frame = borrowOffsetFrame(vertex, wo, axis);
    const local = frame.toLocal(wo);
    const across = scale(minus(offsetAt(source, index, side, axis), local), 1 / eta);
    const rise: f32 = 1 - square(xOf(across)) - square(yOf(across));
    if (!(rise > 0)) return false;
    const height = copysign<f32>(sqrt<f32>(rise), inMedium || vertex.transmits() ? -zOf(local) : zOf(local));
    spawn(walk, vertex, frame.toWorld(vec3(xOf(across), yOf(across), height)));
  }
  vertex.eta = side > 0 ? eta : 1 / eta;
  return true;
}

/** The walk's ray leaves vertex `from`. It moves the vertices up to `to`, and turns at those before `end`. */
export function followChain(
  path: ChainPath,
  source: ChainPath,
  from: i32,
  to: i32,
  end: i32,
  axis: Vec3,
  walk: Walk,
): bool {
  const side = to > from ? 1 : -1;
  for (let index = from; index !== to; index += side) {
    const inMedium = path.at(index + side).kind === Arrival.InMedium;
    if (!(inMedium ? moveInMedium(path, index, side, walk) : moveToHit(path, index, side, walk))) return false;
    if (index + side !== end && !turn(path, source, index + side, side, axis, walk)) return false;
  }
  return true;
}
