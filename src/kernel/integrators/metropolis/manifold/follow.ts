// Sends a ray through a chain: it meets the same kinds of vertex as before, and each keeps its offset.
import { intersect } from '../../../accel/trace';
import { beamStart } from '../../../lights/beam-start';
import { shade, specularBounce } from '../../../materials/bsdf';
import { square } from '../../../math/scalar';
import { length, minus, negate, plusScaled, scale, Vec3, vec3, xOf, yOf, zOf } from '../../../math/vector';
import { phaseAt } from '../../../media/medium';
import { borrow } from '../../../memory/scratch';
import { BsdfSample, TransportMode } from '../../../records/bsdf';
import { Flight, Medium } from '../../../records/medium';
import { Ray } from '../../../records/ray';
import { world } from '../../../records/world';
import { leavingPoint } from '../../../shapes/spawn';
import { Counter, count } from '../../../work/counters';
import { recordEdge } from '../path-space/edges';
import { ChainPath, ChainVertex, Place } from '../path-space/path';
import { etaAcross, sideOf } from '../path-space/vertices';
import { borrowOffsetFrame, offsetAt } from './constraint';

export function leaveVertex(vertex: ChainVertex, direction: Vec3, ray: Ray): void {
  ray.origin = vertex.pointTowards(direction);
  ray.direction = direction;
  ray.tMax = Infinity;
}

/** The ray of a distant light that passes through `point`. */
export function leaveDistantLight(light: ChainVertex, point: Vec3, ray: Ray): void {
  const outside = plusScaled(point, light.direction, length(minus(point, world.center)) + 1.01 * world.radius);
  ray.origin = beamStart(point, light.direction, outside);
  ray.direction = negate(light.direction);
  ray.tMax = Infinity;
}

function landInMedium(path: ChainPath, index: i32, step: i32, ray: Ray): bool {
  const vertex = path.at(index + step);
  const edge = path.edgeFrom(index, step);
  if (!(edge.length < ray.tMax)) return false;
  const flight = borrow<Flight>();
  vertex.position = plusScaled(path.at(index).position, ray.direction, edge.length);
  phaseAt(changetype<Medium>(vertex.medium), vertex.position, flight);
  vertex.g = flight.g;
  edge.direction = scale(ray.direction, step as f32);
  edge.traced = false;
  return true;
}

/** Moves vertex `index + step` to the ray, which passes as many surfaces as the edge did, or goes as far. */
function land(path: ChainPath, index: i32, step: i32, ray: Ray): bool {
  const vertex = path.at(index + step);
  if (vertex.place === Place.InMedium) return landInMedium(path, index, step, ray);
  const crossings = path.edgeFrom(index, step).crossings;
  const tMax = ray.tMax;
  count(Counter.Rays, (crossings + 1) as f64);
  for (let crossed = 0; crossed < crossings; crossed++) {
    if (!intersect(ray, vertex) || !vertex.part.crossable) return false;
    ray.origin = leavingPoint(vertex, ray.direction);
    ray.tMax -= vertex.distance;
  }
  if (intersect(ray, vertex) === vertex.isDistant()) return false;
  recordEdge(path, index, step, ray.direction, crossings);
  if (vertex.isDistant()) vertex.length = tMax;
  return true;
}

/** Aims the ray away from a vertex in the direction that its constraint asks for. */
function turn(path: ChainPath, source: ChainPath, index: i32, step: i32, axis: Vec3, ray: Ray): bool {
  const vertex = path.at(index);
  const wo = negate(ray.direction);
  let eta: f32 = 1;
  if (vertex.specular) {
    const bounce = borrow<BsdfSample>();
    if (!specularBounce(shade(vertex), wo, sideOf(vertex), TransportMode.Radiance, bounce)) return false;
    eta = bounce.eta;
    leaveVertex(vertex, bounce.wi, ray);
  } else {
    const inMedium = vertex.place === Place.InMedium;
    if (!inMedium) eta = etaAcross(vertex, shade(vertex), wo);
    const frame = borrowOffsetFrame(vertex, wo, axis);
    const local = frame.toLocal(wo);
    const across = scale(minus(offsetAt(source, index, step, axis), local), 1 / eta);
    const rise: f32 = 1 - square(xOf(across)) - square(yOf(across));
    if (!(rise > 0)) return false;
    const height = copysign<f32>(sqrt<f32>(rise), inMedium || vertex.transmits ? -zOf(local) : zOf(local));
    leaveVertex(vertex, frame.toWorld(vec3(xOf(across), yOf(across), height)), ray);
  }
  vertex.eta = step > 0 ? eta : 1 / eta;
  return true;
}

/** `ray` leaves vertex `from`. It moves the vertices up to `to`, and turns at those before `end`. */
export function followChain(
  path: ChainPath,
  source: ChainPath,
  from: i32,
  to: i32,
  end: i32,
  axis: Vec3,
  ray: Ray,
): bool {
  const step = to > from ? 1 : -1;
  for (let index = from; index !== to; index += step) {
    if (!land(path, index, step, ray)) return false;
    if (index + step !== end && !turn(path, source, index + step, step, axis, ray)) return false;
  }
  return true;
}
