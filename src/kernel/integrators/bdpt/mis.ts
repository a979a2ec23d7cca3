// The weight of one strategy among all that can make a path (Veach 1997, section 10.2), merging included (Georgiev et
// al. 2012). Moving the junction along by one vertex multiplies the path's pdf by that vertex's `reversePdf`
// over its `pdf`, so each other strategy costs a division and a square. Only the two vertices on either side of
// the junction have reverse pdfs that are not already known.

import { negate } from '../../math/vector';
import { LightTrait } from '../../records/light';
import { Junction } from './junction';
import { reversePdfBefore } from './scatter';
import { Bidirectional } from './settings';
import { Vertex, VertexKind } from './vertex';

/** Light sampling finds direct light better than photons do, so the first photon of a walk is its third vertex. */
export const FIRST_PHOTON_ORDER = 3;

/** What a strategy of this pdf counts for: the power heuristic, or the same for all. */
export function say(settings: Bidirectional, pdf: f64): f64 {
  if (settings.mis) return pdf * pdf;
  return pdf > 0 ? 1 : 0;
}

function mergesAt(settings: Bidirectional, vertex: Vertex, lightOrder: i32): bool {
  return settings.mergeArea > 0 && vertex.kind === VertexKind.Surface && lightOrder >= FIRST_PHOTON_ORDER;
}

function canBeHit(emitter: Vertex): bool {
  return !emitter.has(LightTrait.PointLike | LightTrait.Parallel);
}

/**
 * The say of the strategies that take `end` and more of the camera's subpath from the light's side, where that has `s`
 * vertices so far. `reached` is the path's pdf once the light's walk has made `end`, but for dividing by `end`'s
 * own; `before` is the reverse pdf of the vertex before it.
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
  let pdf = reached;
  let smooth: bool = !specular;
  for (let order = s + 1; order <= settings.maxLightVertices; order++) {
    const previous = vertex.previous;
    if (!previous) break;
    if (smooth && mergesAt(settings, vertex, order)) total += say(settings, pdf * settings.mergeArea);
    pdf /= vertex.pdf;
    const joinable: bool = previous.kind === VertexKind.Sensor ? settings.lightImage : !previous.isSpecular();
    if (smooth && joinable) total += say(settings, pdf);
    if (vertex.edge.oneWay) break;
    pdf *= vertex === end ? before : previous.reversePdf;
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
  let pdf = reached;
  let smooth: bool = !specular;
  for (let order = t + 1; order <= settings.maxCameraVertices; order++) {
    const previous = vertex.previous;
    if (!previous) return canBeHit(vertex) ? total + say(settings, pdf / vertex.pdf) : total;
    if (smooth && mergesAt(settings, vertex, vertex.order)) total += say(settings, pdf * settings.mergeArea);
    pdf /= vertex.pdf;
    const joinable = !previous.isSpecular();
    if (smooth && joinable) {
      total += say(settings, previous.order > 1 ? pdf : (pdf * previous.directPdf) / previous.pdf);
    }
    pdf *= vertex === end ? before : previous.reversePdf;
    smooth = joinable;
    vertex = previous;
  }
  return total;
}

/** Pdfs that overflow or vanish leave no share. */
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
  const hittable = canBeHit(emitter) && camera.order < settings.maxCameraVertices;
  const hit = hittable ? say(settings, emitter.pdfFrom(junction, junction.cameraPdf)) : 0;
  const previous = camera.previous;
  let chosen: f64 = 0;
  if (!previous) chosen = settings.lightImage ? say(settings, emitter.pdf) : 0;
  else if (!specular) chosen = say(settings, emitter.directPdf);
  let walked: f64 = 0;
  if (previous !== null && !junction.oneWay) {
    const reached = (emitter.pdf as f64) * camera.pdfFrom(junction, junction.lightPdf);
    const before = wasHit ? previous.reversePdf : reversePdfBefore(camera, junction.direction);
    walked = cameraSideSay(settings, camera, specular, 1, reached, before);
  }
  return shareOfSay(wasHit ? hit : chosen, hit + chosen + walked);
}

/** The share of the junction's strategy. */
export function misWeight(junction: Junction, settings: Bidirectional): f32 {
  const light = junction.light;
  const camera = junction.camera;
  if (light.kind === VertexKind.Emitter) return light.light ? weighAtEmitter(junction, settings) : 1;
  const lightReached = light.pdfFrom(junction, junction.cameraPdf);
  const lightBefore = reversePdfBefore(light, negate(junction.direction));
  let total = 1 + lightSideSay(settings, light, false, camera.order, lightReached, lightBefore);
  if (camera.previous !== null && !junction.oneWay) {
    const cameraReached = camera.pdfFrom(junction, junction.lightPdf);
    const cameraBefore = reversePdfBefore(camera, junction.direction);
    total += cameraSideSay(settings, camera, false, light.order, cameraReached, cameraBefore);
  }
  return shareOfSay(1, total);
}
