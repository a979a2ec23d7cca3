// The weight of one strategy among all that can make a path (Veach 1997, section 10.2), merging included (Georgiev et
// al. 2012). Moving the connection along by one vertex multiplies the path's pdf by that vertex's `reversePdf` over its
// `pdf`, so each other strategy costs a division and a square. Only the two vertices on either side of the connection
// have reverse pdfs that are not known already.

import { negate } from '../../math/vector';
import { Arrival } from '../../records/walk';
import { Connection } from './connection';
import { Bidirectional } from './settings';
import { reversePdfBefore, Vertex } from './vertex';

/** Next-event estimation finds direct light better than photons do, so a subpath's first photon is its third vertex. */
export const FIRST_PHOTON_ORDER = 3;

/** A strategy's term in the weights. It is that of the power heuristic or, without `mis`, the same for all. */
export function misTerm(settings: Bidirectional, pdf: f64): f64 {
  if (settings.mis) return pdf * pdf;
  return pdf > 0 ? 1 : 0;
}

/** One term over the sum of all. It is 0 where the pdfs have overflowed or vanished. */
export function misRatio(term: f64, sum: f64): f32 {
  const weight = term / sum;
  return weight > 0 ? (weight as f32) : 0;
}

function mergesAt(settings: Bidirectional, vertex: Vertex, lightOrder: i32): bool {
  return settings.mergeArea > 0 && vertex.kind === Arrival.AtSurface && lightOrder >= FIRST_PHOTON_ORDER;
}

/**
 * Sums the terms of the strategies in which the light subpath, which has `s` vertices, takes over `end` and more of the
 * camera subpath. `endPdf` is the path's relative pdf once the light's walk has sampled `end`, before it is divided by
 * `end.pdf`. `beforePdf` is the reverse pdf of the vertex before `end`, and `specular` tells how `end` scatters.
 */
export function sumCameraSide(
  settings: Bidirectional,
  end: Vertex,
  specular: bool,
  s: i32,
  endPdf: f64,
  beforePdf: f32,
): f64 {
  let sum: f64 = 0;
  let vertex = end;
  let pdf = endPdf;
  let connectable: bool = !specular;
  for (let order = s + 1; order <= settings.maxLightVertices; order++) {
    const previous = vertex.previous;
    if (!previous) break;
    // Of the two ends of a step below the surface, only the one nearer the light has photons.
    const gathers = connectable && (vertex === end || !vertex.entersBody());
    if (gathers && mergesAt(settings, vertex, order)) sum += misTerm(settings, pdf * settings.mergeArea);
    pdf /= vertex.pdf;
    const previousConnectable: bool = previous.kind === Arrival.AtSensor ? settings.lightImage : !previous.isSpecular();
    if (connectable && previousConnectable && !previous.entersBody()) sum += misTerm(settings, pdf);
    if (vertex.oneWay) break;
    pdf *= vertex === end ? beforePdf : previous.reversePdf;
    connectable = previousConnectable;
    vertex = previous;
  }
  return sum;
}

/**
 * The same for a camera subpath of `t` vertices that takes over `end`, which is no emitter, and more of the light's.
 */
export function sumLightSide(
  settings: Bidirectional,
  end: Vertex,
  specular: bool,
  t: i32,
  endPdf: f64,
  beforePdf: f32,
): f64 {
  let sum: f64 = 0;
  let vertex = end;
  let pdf = endPdf;
  let connectable: bool = !specular;
  for (let order = t + 1; order <= settings.maxCameraVertices; order++) {
    const previous = vertex.previous;
    if (!previous) return vertex.isHittable() ? sum + misTerm(settings, pdf / vertex.pdf) : sum;
    if (previous.entersBody()) connectable = false;
    if (connectable && mergesAt(settings, vertex, vertex.order)) sum += misTerm(settings, pdf * settings.mergeArea);
    pdf /= vertex.pdf;
    if (connectable && !previous.isSpecular()) {
      sum += misTerm(settings, previous.order > 1 ? pdf : (pdf * previous.directPdf) / previous.pdf);
    }
    pdf *= vertex === end ? beforePdf : previous.reversePdf;
    connectable = !previous.isSpecular();
    vertex = previous;
  }
  return sum;
}

/** The weight of a path whose light subpath is only its emitter, which was either hit (s = 0) or sampled (s = 1). */
function weightAtEmitter(connection: Connection, settings: Bidirectional): f32 {
  const emitter = connection.light;
  const camera = connection.camera;
  const previous = camera.previous;
  const wasHit = connection.s === 0;
  const specular = wasHit && camera.isSpecular();
  const hittable = emitter.isHittable() && camera.order < settings.maxCameraVertices;
  const hit = hittable ? misTerm(settings, connection.cameraPdf * connection.geometryAt(emitter)) : 0;
  const connectable: bool = previous ? !specular : settings.lightImage;
  const sampled = connectable ? misTerm(settings, previous ? emitter.directPdf : emitter.pdf) : 0;
  let others: f64 = 0;
  if (previous !== null && !connection.oneWay) {
    const endPdf = (emitter.pdf as f64) * (connection.lightPdf * connection.geometryAt(camera));
    const beforePdf = wasHit ? previous.reversePdf : reversePdfBefore(camera, connection.direction);
    others = sumCameraSide(settings, camera, specular, 1, endPdf, beforePdf);
  }
  return misRatio(wasHit ? hit : sampled, hit + sampled + others);
}

export function misWeight(connection: Connection, settings: Bidirectional): f32 {
  const light = connection.light;
  const camera = connection.camera;
  const direction = connection.direction;
  // No other strategy makes a sky that the camera sees directly.
  if (light.distant && camera.kind === Arrival.AtSensor) return 1;
  if (light.kind === Arrival.AtEmitter) return weightAtEmitter(connection, settings);
  const lightEndPdf = connection.cameraPdf * connection.geometryAt(light);
  let sum =
    1 + sumLightSide(settings, light, false, camera.order, lightEndPdf, reversePdfBefore(light, negate(direction)));
  if (camera.previous !== null && !connection.oneWay) {
    const cameraEndPdf = connection.lightPdf * connection.geometryAt(camera);
    sum += sumCameraSide(settings, camera, false, light.order, cameraEndPdf, reversePdfBefore(camera, direction));
  }
  return misRatio(1, sum);
}
