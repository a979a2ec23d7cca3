// A path without addresses, as a chain keeps it between passes. A short ray finds each surface again.
import { intersect } from '../../../accel/trace';
import { lightAt } from '../../../lights/lights';
import { broadcast, facing, negate, plusScaled, Spectrum, Vec3 } from '../../../math/vector';
import { phaseAt } from '../../../media/medium';
import { Records } from '../../../memory/arrays';
import { borrow } from '../../../memory/scratch';
import { Light } from '../../../records/light';
import { Flight } from '../../../records/medium';
import { Ray } from '../../../records/ray';
import { Counter, count } from '../../../work/counters';
import { surveyEdge } from './edges';
import { ChainPath, ChainVertex, Place } from './path';
import { totalPath } from './settle';
import { weighVertex } from './vertices';

@unmanaged
export class StoredVertex {
  position: Vec3;
  /** On the camera's side. */
  normal: Vec3;
  direction: Vec3;
  /** Through a grid this is an estimate, and a chain is only right if it keeps the one that it accepted. */
  passed: Spectrum;
  length: f32;
  error: f32;
  crossings: i32;
  /** Of a light that is no surface. */
  lightIndex: i32;
  place: Place;
  specular: i32;
}

/** Its vertices follow it, from the first after the camera. */
@unmanaged
export class StoredPath {
  filmX: f32;
  filmY: f32;
  lensU: f32;
  lensV: f32;
  origin: Vec3;
  segments: i32;
  padding: u32;

  at(index: i32): StoredVertex {
    return changetype<Records<StoredVertex>>(changetype<usize>(this) + offsetof<StoredPath>()).at(index - 1);
  }
}

/** The fourth lane may hold anything, and a state must hold nothing that depends on the thread. */
function cleaned(vector: v128): v128 {
  return f32x4.replace_lane(vector, 3, 0);
}

function indexOfLight(light: Light | null): i32 {
  let index = 0;
  while (lightAt(index) !== light) index++;
  return index;
}

function storeVertex(vertex: ChainVertex, stored: StoredVertex): void {
  const onSurface = vertex.place === Place.OnSurface;
  stored.position = vertex.isDistant() ? broadcast(0) : cleaned(vertex.position);
  stored.normal = onSurface ? cleaned(facing(vertex.normal, negate(vertex.direction))) : broadcast(0);
  stored.direction = cleaned(vertex.direction);
  stored.passed = cleaned(vertex.passed);
  stored.length = vertex.length;
  stored.error = onSurface ? vertex.error : 0;
  stored.crossings = vertex.crossings;
  stored.lightIndex = vertex.place === Place.Lamp || vertex.place === Place.Beam ? indexOfLight(vertex.light) : 0;
  stored.place = vertex.place;
  stored.specular = vertex.specular ? 1 : 0;
}

export function storePath(path: ChainPath, address: usize): void {
  const stored = changetype<StoredPath>(address);
  stored.filmX = path.filmX;
  stored.filmY = path.filmY;
  stored.lensU = path.lensU;
  stored.lensV = path.lensV;
  stored.origin = cleaned(path.at(0).position);
  stored.segments = path.segments;
  for (let index = 1; index <= path.segments; index++) storeVertex(path.at(index), stored.at(index));
}

/** A surface is looked for within this many times its rounding error. */
const SEARCH_DEPTH: f32 = 8;

function restoreVertex(stored: StoredVertex, vertex: ChainVertex): bool {
  if (stored.place === Place.OnSurface) {
    const ray = borrow<Ray>();
    ray.origin = plusScaled(stored.position, stored.normal, stored.error);
    ray.direction = negate(stored.normal);
    ray.tMax = SEARCH_DEPTH * stored.error;
    count(Counter.Rays, 1);
    if (!intersect(ray, vertex)) return false;
  } else if (stored.place === Place.Lamp || stored.place === Place.Beam) {
    vertex.light = lightAt(stored.lightIndex);
  }
  vertex.position = stored.position;
  vertex.direction = stored.direction;
  vertex.length = stored.length;
  vertex.crossings = stored.crossings;
  vertex.place = stored.place;
  vertex.specular = stored.specular !== 0;
  vertex.traced = true;
  return true;
}

export function restorePath(address: usize, path: ChainPath): bool {
  const stored = changetype<StoredPath>(address);
  path.filmX = stored.filmX;
  path.filmY = stored.filmY;
  path.lensU = stored.lensU;
  path.lensV = stored.lensV;
  path.segments = stored.segments;
  path.at(0).position = stored.origin;
  const flight = borrow<Flight>();
  for (let index = 1; index <= path.segments; index++) {
    const vertex = path.at(index);
    if (!restoreVertex(stored.at(index), vertex) || !surveyEdge(path, index)) return false;
    vertex.passed = stored.at(index).passed;
    if (vertex.place !== Place.InMedium) continue;
    const medium = vertex.medium;
    if (!medium) return false;
    phaseAt(medium, vertex.position, flight);
    vertex.phase = flight.phase;
    vertex.g = flight.g;
  }
  for (let index = 0; index <= path.segments; index++) if (!weighVertex(path, index)) return false;
  return totalPath(path);
}
