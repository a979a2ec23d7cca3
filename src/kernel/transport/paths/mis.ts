// The weight of one strategy among all that can make a path (Veach 1997, section 10.2), merging included (Georgiev et
// al. 2012). Moving the junction along by one vertex multiplies the path's density by that vertex's `reverseDensity`
// over its `density`, so each other strategy costs a division and a square. Only the two vertices on either side of
// the junction have reverse densities that are not already known.
import { LightTrait } from '../../lights/contract';
import { negate } from '../../math/vector';
import { Junction } from './junction';
import { reverseDensityBefore } from './scatter';
import { Bidirectional } from './settings';
import { Vertex, VertexKind } from './vertex';

/** Light sampling finds direct light better than photons do, so the first photon of a walk is its third vertex. */
export const FIRST_PHOTON_ORDER = 3;

/** What a strategy of this density counts for: the power heuristic, or the same for all. */
export function say(settings: Bidirectional, density: f64): f64 {
  if (settings.mis) return density * density;
  return density > 0 ? 1 : 0;
}

function mergesAt(settings: Bidirectional, vertex: Vertex, lightOrder: i32): bool {
  return settings.mergeArea > 0 && vertex.kind === VertexKind.Surface && lightOrder >= FIRST_PHOTON_ORDER;
}

function canBeHit(emitter: Vertex): bool {
  return !emitter.has(LightTrait.PointLike | LightTrait.Parallel);
}

/**
 * The say of the strategies that take `end` and more of the camera's subpath from the light's side, where that has `s`
 * vertices so far. `reached` is the path's density once the light's walk has made `end`, but for dividing by `end`'s
 * own; `before` is the reverse density of the vertex before it.
 */
export function cameraSideSay(
  settings: Bidirectional,
  end: Vertex,
  specular: bool,
  s: i32,
  reached: f64,
  before: f32,
): f64 {
  let total: f64 = 0;
  let vertex = end;
  let density = reached;
  let smooth: bool = !specular;
  for (let order = s + 1; order <= settings.mostLightVertices; order++) {
    const previous = vertex.previous;
    if (!previous) break;
    if (smooth && mergesAt(settings, vertex, order)) total += say(settings, density * settings.mergeArea);
    density /= vertex.density;
    const joinable: bool = previous.kind === VertexKind.Sensor ? settings.lightImage : !previous.isSpecular();
    if (smooth && joinable) total += say(settings, density);
    if (vertex.edge.oneWay) break;
    density *= vertex === end ? before : previous.reverseDensity;
    smooth = joinable;
    vertex = previous;
  }
  return total;
}

/** Likewise for those that take `end`, which is no emitter, and more of the light's subpath from the camera's side. */
export function lightSideSay(
  settings: Bidirectional,
  end: Vertex,
  specular: bool,
  t: i32,
  reached: f64,
  before: f32,
): f64 {
  let total: f64 = 0;
  let vertex = end;
  let density = reached;
  let smooth: bool = !specular;
  for (let order = t + 1; order <= settings.mostCameraVertices; order++) {
    const previous = vertex.previous;
    if (!previous) return canBeHit(vertex) ? total + say(settings, density / vertex.density) : total;
    if (smooth && mergesAt(settings, vertex, vertex.order)) total += say(settings, density * settings.mergeArea);
    density /= vertex.density;
    const joinable = !previous.isSpecular();
    if (smooth && joinable) {
      total += say(settings, previous.order > 1 ? density : (density * previous.directDensity) / previous.density);
    }
    density *= vertex === end ? before : previous.reverseDensity;
    smooth = joinable;
    vertex = previous;
  }
  return total;
}

/** Densities that overflow or vanish leave no share. */
export function shareOfSay(own: f64, total: f64): f32 {
  const share = own / total;
  return share > 0 ? (share as f32) : 0;
}

/** With one vertex on the light's side, which the camera's walk hit (s = 0) or which was chosen (s = 1). */
function weighAtEmitter(junction: Junction, settings: Bidirectional): f32 {
  const emitter = junction.light;
  const camera = junction.camera;
  const wasHit = junction.s === 0;
  const specular = wasHit && camera.isSpecular();
  const hittable = canBeHit(emitter) && camera.order < settings.mostCameraVertices;
  const hit = hittable ? say(settings, emitter.densityFrom(junction, junction.cameraDensity)) : 0;
  const previous = camera.previous;
  let chosen: f64 = 0;
  if (!previous) chosen = settings.lightImage ? say(settings, emitter.density) : 0;
  else if (!specular) chosen = say(settings, emitter.directDensity);
  let walked: f64 = 0;
  if (previous !== null && !junction.oneWay) {
    const reached = (emitter.density as f64) * camera.densityFrom(junction, junction.lightDensity);
    const before = wasHit ? previous.reverseDensity : reverseDensityBefore(camera, junction.direction);
    walked = cameraSideSay(settings, camera, specular, 1, reached, before);
  }
  return shareOfSay(wasHit ? hit : chosen, hit + chosen + walked);
}

/** The share of the junction's strategy. */
export function misWeight(junction: Junction, settings: Bidirectional): f32 {
  const light = junction.light;
  const camera = junction.camera;
  if (light.kind === VertexKind.Emitter) return light.light ? weighAtEmitter(junction, settings) : 1;
  const lightReached = light.densityFrom(junction, junction.cameraDensity);
  const lightBefore = reverseDensityBefore(light, negate(junction.direction));
  let total = 1 + lightSideSay(settings, light, false, camera.order, lightReached, lightBefore);
  if (camera.previous !== null && !junction.oneWay) {
    const cameraReached = camera.densityFrom(junction, junction.lightDensity);
    const cameraBefore = reverseDensityBefore(camera, junction.direction);
    total += cameraSideSay(settings, camera, false, light.order, cameraReached, cameraBefore);
  }
  return shareOfSay(1, total);
}
