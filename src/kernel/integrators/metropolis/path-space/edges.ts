// Making an edge between two vertices, and finding what lies along it.
import { intersect, occluded } from '../../../accel/trace';
import { generateRay, linkToCamera } from '../../../cameras/camera';
import { reachesWindow } from '../../../film/splat';
import { Lamp } from '../../../lights/lamp';
import { crossingTransmittance } from '../../../materials/bsdf';
import { min } from '../../../math/scalar';
import { broadcast, dot, isBlack, length, minus, negate, Spectrum, scale, times, Vec3 } from '../../../math/vector';
import { borrow } from '../../../memory/scratch';
import { CameraLink } from '../../../records/camera';
import { Medium } from '../../../records/medium';
import { Ray } from '../../../records/ray';
import { Surface } from '../../../records/surface';
import { view } from '../../../records/view';
import { world } from '../../../records/world';
import { leavingPoint } from '../../../shapes/spawn';
import { agreesOnMedium, mediumBeyond } from '../../../transport/scattering';
import { crossingProbability } from '../../../transport/step';
import { ShadowRay, throughMedium } from '../../../transport/visibility';
import { Counter, count } from '../../../work/counters';
import { collisionPdf, passingChance } from './collision';
import { ChainPath, ChainVertex, Place } from './path';

/** A walk must be able to end on an emitter, however clear. */
export function chanceToCross(surface: Surface, through: Spectrum): f32 {
  return min(crossingProbability(through), surface.light ? 0.5 : 1);
}

function chanceToStop(vertex: ChainVertex, direction: Vec3): f32 {
  if (vertex.place !== Place.OnSurface || !vertex.part.crossable) return 1;
  return 1 - chanceToCross(vertex, crossingTransmittance(vertex, direction));
}

/** Moves the path to a film position, and gives the camera's ray there. False if the picture has no such ray. */
export function leaveCamera(path: ChainPath, filmX: f32, filmY: f32, ray: Ray): bool {
  path.filmX = filmX;
  path.filmY = filmY;
  if (!reachesWindow(filmX, filmY) || generateRay(view.camera, filmX, filmY, path.lensU, path.lensV, ray) === 0)
    return false;
  path.at(0).position = ray.origin;
  return true;
}

/** Records that a ray along `direction` led from vertex `index` to `index + step`. */
export function recordEdge(path: ChainPath, index: i32, step: i32, direction: Vec3, crossings: i32): void {
  const edge = path.edgeFrom(index, step);
  edge.direction = step > 0 ? direction : negate(direction);
  edge.crossings = crossings;
  edge.traced = true;
  edge.length = edge.isDistant() ? Infinity : length(minus(path.at(index).position, path.at(index + step).position));
}

/** Makes the edge that ends at vertex `index` from the places of its ends. */
export function joinVertices(path: ChainPath, index: i32): bool {
  const to = path.at(index);
  to.traced = false;
  if (index === 1) {
    const link = borrow<CameraLink>();
    if (to.place >= Place.Lamp || !linkToCamera(view.camera, to.position, path.lensU, path.lensV, link)) return false;
    path.filmX = link.filmX;
    path.filmY = link.filmY;
    path.at(0).position = link.target;
    to.direction = negate(link.direction);
    to.length = length(minus(to.position, link.target));
    return reachesWindow(link.filmX, link.filmY);
  }
  if (to.isDistant()) {
    to.length = Infinity;
    return true;
  }
  const offset = minus(to.position, path.at(index - 1).position);
  to.length = length(offset);
  to.direction = scale(offset, 1 / to.length);
  return to.length > 0;
}

/** The medium in which a walk from this light starts. */
function mediumOfLight(light: ChainVertex): Medium | null {
  if (light.isDistant()) return null;
  if (light.place === Place.Lamp) return changetype<Lamp>(light.light).medium;
  return mediumBeyond(light, negate(light.direction), world.lights.medium);
}

/** One stretch of an edge, between crossings. */
function passMedium(ray: ShadowRay, from: ChainVertex, to: ChainVertex, isFirst: bool, isLast: bool): void {
  const medium = ray.medium;
  if (!medium) return;
  const passed = throughMedium(ray);
  const chance = passingChance(medium, ray.tMax, passed);
  to.passed = times(to.passed, passed);
  to.reachPdf *= isLast && to.place === Place.InMedium ? collisionPdf(medium, ray.tMax, passed, to.position) : chance;
  to.returnPdf *=
    isFirst && from.place === Place.InMedium ? collisionPdf(medium, ray.tMax, passed, from.position) : chance;
}

/** Takes the ray up to its last stretch. False if something opaque is in the way. */
function passCrossings(ray: ShadowRay, from: ChainVertex, to: ChainVertex): bool {
  const surface = borrow<Surface>();
  for (; intersect(ray, surface); count(Counter.Rays, 1)) {
    if (!surface.part.crossable) return false;
    const direction = ray.direction;
    const through = crossingTransmittance(surface, direction);
    if (isBlack(through)) return false;
    const rest = ray.tMax - surface.distance;
    ray.tMax = surface.distance;
    passMedium(ray, from, to, to.crossings++ === 0, false);
    const chance = chanceToCross(surface, through);
    const agrees = agreesOnMedium(surface, direction, ray.medium);
    to.passed = times(to.passed, through);
    to.reachPdf *= chance;
    to.returnPdf *= agrees ? chance : 0;
    ray.medium = mediumBeyond(surface, direction, ray.medium);
    const origin = leavingPoint(surface, direction);
    if (to.isDistant()) {
      ray.origin = origin;
      ray.tMax = rest;
    } else if (dot(minus(ray.target, origin), direction) > 0) {
      ray.setBetween(origin, ray.target);
    } else {
      ray.tMax = 0;
    }
  }
  return true;
}

export function mediumLeaving(path: ChainPath, index: i32): Medium | null {
  const vertex = path.at(index);
  return index === 0 ? view.camera.medium : vertex.mediumTowards(path.at(index + 1).direction, vertex.medium);
}

/**
 * Finds what the edge that ends at vertex `index` lets through, and its pdfs. The media are those that the
 * camera's side leads into; a walk from the light that would be in others cannot make the edge.
 */
export function surveyEdge(path: ChainPath, index: i32): bool {
  const from = path.at(index - 1);
  const to = path.at(index);
  const ray = borrow<ShadowRay>();
  const back = negate(to.direction);
  const origin = from.pointTowards(to.direction);
  const isClear = to.traced && to.crossings === 0;
  ray.medium = mediumLeaving(path, index - 1);
  to.firstMedium = ray.medium;
  to.passed = broadcast(1);
  to.reachPdf = chanceToStop(to, to.direction);
  to.returnPdf = chanceToStop(from, back);
  to.crossings = 0;
  if (to.isDistant()) {
    ray.setAlong(origin, to.direction);
    ray.tMax = to.length;
  } else if (!isClear || ray.medium !== null) {
    ray.setBetween(origin, to.pointTowards(back));
  }
  if (!isClear) {
    count(Counter.Rays, 1);
    if (world.hasCrossings ? !passCrossings(ray, from, to) : occluded(ray)) return false;
  }
  passMedium(ray, from, to, to.crossings === 0, true);
  to.medium = ray.medium;
  to.traced = true;
  const returning = index === path.segments ? mediumOfLight(to) : to.mediumTowards(back, to.medium);
  if (returning !== to.medium) to.returnPdf = 0;
  return true;
}
