// Connecting two subpaths into a path.

import { emissionMedium } from '../../lights/emission';
import { isBlack, negate, Spectrum, times, Vec3 } from '../../math/vector';
import { borrow } from '../../memory/scratch';
import { Transport } from '../../records/integrator';
import { Medium } from '../../records/medium';
import { Arrival } from '../../records/walk';
import { world } from '../../records/world';
import { leavingPoint } from '../../shapes/spawn';
import { agreesOnMedium, mediumBeyond, mediumTowards } from '../../transport/scattering';
import { ShadowRay, visibility, visibilityAcross } from '../../transport/visibility';
import { Counter, count } from '../../work/counters';
import { targetFrom, Vertex } from './vertex';

/** A whole path, as the edge between its two subpaths. An emitter that the camera's walk hit is on the light's side. */
@unmanaged
export class Connection {
  /** From the camera's side to the light's. */
  direction: Vec3;
  /** The path's value over its pdf, before `weight`. */
  value: Spectrum;
  /** The strategy's weight under MIS. */
  weight: f32;
  /** The last vertex of each subpath. */
  light: Vertex;
  camera: Vertex;
  /** The `onwardPdf` that each of the two would have for this edge. */
  lightPdf: f32;
  cameraPdf: f32;
  s: i32;
  t: i32;
  /** These two are set if t is 1. Any other path is seen where the camera's ray is. */
  filmX: f32;
  filmY: f32;
  /** These three describe the edge as those of a `Vertex` do. */
  falloff: f32;
  crossings: i32;
  oneWay: bool;

  /** The depth of the whole path, by the rule of `maxDepth`. */
  segments(settings: Transport): i32 {
    return this.light.segments + this.camera.segments + 1 + (settings.countCrossings ? this.crossings : 0);
  }

  /** Turns the pdf of this edge into a pdf of `end`, which is one of its two ends. */
  geometryAt(end: Vertex): f32 {
    return this.falloff * end.cosine(this.direction);
  }
}

export function borrowConnection(light: Vertex, camera: Vertex, direction: Vec3, falloff: f32): Connection {
  const connection = borrow<Connection>();
  connection.direction = direction;
  connection.light = light;
  connection.camera = camera;
  connection.s = light.order;
  connection.t = camera.order;
  connection.falloff = falloff;
  connection.crossings = 0;
  connection.oneWay = false;
  return connection;
}

/** The shadow ray from a vertex on the camera's side to one on the light's. */
export function borrowShadowRay(camera: Vertex, light: Vertex, direction: Vec3): ShadowRay {
  const ray = borrow<ShadowRay>();
  const origin = leavingPoint(camera, direction);
  if (light.distant) ray.setAlong(origin, direction);
  else ray.setBetween(origin, targetFrom(camera.position, direction, light));
  ray.medium = mediumTowards(camera, direction);
  return ray;
}

/** Whether a walk from the light would leave `vertex` against `direction` in `medium`, in which a ray came to it. */
export function returnsInMedium(vertex: Vertex, direction: Vec3, medium: Medium | null): bool {
  if (vertex.kind === Arrival.AtSurface) return agreesOnMedium(vertex, direction, medium);
  const light = vertex.kind === Arrival.AtEmitter ? vertex.light : null;
  return !light || emissionMedium(light, vertex.position, vertex.normal, negate(direction)) === medium;
}

/** Whether a walk from the camera that came to `light` in `medium` would go on in the medium of that subpath. */
function continuesInMedium(light: Vertex, medium: Medium | null): bool {
  if (light.kind === Arrival.AtEmitter) return true;
  return (light.kind === Arrival.InMedium ? medium : mediumBeyond(light, light.wo, medium)) === light.medium;
}

function scattersTooOften(connection: Connection): bool {
  const light = connection.light;
  if (light.kind !== Arrival.InMedium || connection.crossings > 0) return false;
  return light.scatterings + connection.camera.scatterings > changetype<Medium>(light.medium).maxScatterings;
}

/**
 * Traces the connection's shadow ray, and multiplies its value by the transmittance. False if no light gets through, or
 * if the path has too many or too few segments.
 */
export function traceConnection(connection: Connection, ray: ShadowRay, settings: Transport): bool {
  const spare = settings.maxDepth - connection.segments(settings);
  if (spare < 0) return false;
  const maxCrossings = settings.countCrossings ? spare : i32.MAX_VALUE;
  const light = connection.light;
  const changesMedium = world.hasCrossings && light.previous !== null && light.medium !== ray.medium;
  ray.crossingsLeft = maxCrossings;
  ray.metOtherMedium = false;
  const camera = connection.camera.cameraEnd();
  const transmittance = changesMedium ? visibilityAcross(ray, camera, null) : visibility(ray, camera);
  if (isBlack(transmittance)) return false;
  if (!continuesInMedium(light, ray.medium)) {
    count(Counter.StrayLightPaths, 1);
    return false;
  }
  connection.value = times(connection.value, transmittance);
  connection.crossings = maxCrossings - ray.crossingsLeft;
  if (ray.metOtherMedium || !returnsInMedium(light, connection.direction, ray.medium)) connection.oneWay = true;
  return connection.segments(settings) >= settings.minDepth && !scattersTooOften(connection);
}
