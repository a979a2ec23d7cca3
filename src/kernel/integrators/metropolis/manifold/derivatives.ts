// The derivatives of a chain's constraints by the positions of its vertices. Each vertex has three equations: two for
// its offset, and one that keeps it on its surface or, in a medium, at its distance.

import { distanceToStart } from '../../../cameras/camera';
import { bitangentOf, tangentOf } from '../../../math/frame';
import { broadcast, dot, minus, negate, plus, plusScaled, scale, Vec3, xOf, yOf, zOf } from '../../../math/vector';
import { borrow, mark, release } from '../../../memory/scratch';
import { Ray } from '../../../records/ray';
import { view } from '../../../records/view';
import { Arrival } from '../../../records/walk';
import { normalChange } from '../../../shapes/curvature';
import { ChainPath } from '../mlt/path';
import { BlockSystem, borrowBlockSystem, eliminate } from './blocks';
import { borrowOffsetFrame, etaAlong, halfVector, offsetAt, offsetPdf } from './constraint';

/** How fast an edge turns as one end moves across it: not at all if the other end is infinitely far away. */
function turningRate(path: ChainPath, index: i32, side: i32): f32 {
  const edge = path.edgeFrom(index, side);
  if (index + side > 0) return 1 / edge.length;
  if (view.camera.parallel) return 0;
  const ray = borrow<Ray>();
  ray.direction = negate(edge.wo);
  return 1 / (edge.length + distanceToStart(view.camera, ray));
}

/** The gradient of `weights` · direction by the far end of an edge. */
function acrossEdge(weights: Vec3, direction: Vec3, rate: f32): Vec3 {
  return scale(plusScaled(weights, direction, -dot(weights, direction)), rate);
}

/** Sets a vertex's equations, and returns the size of their residual. */
function lineariseVertex(
  system: BlockSystem,
  slot: i32,
  path: ChainPath,
  index: i32,
  side: i32,
  axis: Vec3,
  offset: Vec3,
): f32 {
  const vertex = path.at(index);
  const inMedium = vertex.kind === Arrival.InMedium;
  const wo = path.directionFrom(index, -side);
  const wi = path.directionFrom(index, side);
  const rateBefore = turningRate(path, index, -side);
  const rateAfter = turningRate(path, index, side) * etaAlong(vertex, side);
  const frame = borrowOffsetFrame(vertex, wo, axis);
  const half = frame.toLocal(halfVector(path, index, side));
  const residual = minus(offset, half);
  // As the normal leans towards the bitangent, the frame turns about it by this much.
  const twist = -dot(frame.normal, axis) / dot(frame.tangent, axis);
  const alongU = inMedium ? broadcast(0) : tangentOf(vertex.normal);
  const alongV = inMedium ? broadcast(0) : bitangentOf(vertex.normal);
  const dndu = inMedium ? broadcast(0) : normalChange(vertex, alongU);
  const dndv = inMedium ? broadcast(0) : normalChange(vertex, alongV);

  for (let row = 0; row < 2; row++) {
    const across = row === 0 ? frame.tangent : frame.bitangent;
    const byNormal = plusScaled(
      scale(across, -zOf(half)),
      frame.bitangent,
      twist * (row === 0 ? yOf(half) : -xOf(half)),
    );
    const before = acrossEdge(inMedium ? minus(across, byNormal) : across, wo, rateBefore);
    const after = acrossEdge(across, wi, rateAfter);
    const byCurvature = plusScaled(scale(alongU, dot(byNormal, dndu)), alongV, dot(byNormal, dndv));
    const own = minus(byCurvature, plus(before, after));
    system.setEquation(slot, row, before, own, after, row === 0 ? xOf(residual) : yOf(residual));
  }
  if (inMedium) system.setEquation(slot, 2, wo, negate(wo), broadcast(0), 0);
  else system.setEquation(slot, 2, broadcast(0), vertex.normal, broadcast(0), 0);
  // The direction that is mirrored in the surface has the same offset, but is no solution.
  if (dot(wo, frame.normal) * dot(wi, frame.normal) < 0 !== (inMedium || vertex.transmits())) return Infinity;
  return f32.max(abs<f32>(xOf(residual)), abs<f32>(yOf(residual)));
}

/**
 * The equations of a Newton step for the vertices between `from` and `to`, towards the offsets that `source` has.
 * Returns the largest residual.
 */
export function linearise(
  system: BlockSystem,
  path: ChainPath,
  source: ChainPath,
  from: i32,
  to: i32,
  axis: Vec3,
): f32 {
  const start = mark();
  const side = to > from ? 1 : -1;
  let residual: f32 = 0;
  for (let slot = 0; slot < system.vertexCount; slot++) {
    const index = from + side * (slot + 1);
    const offset = offsetAt(source, index, side, axis);
    residual = f32.max(residual, lineariseVertex(system, slot, path, index, side, axis, offset));
  }
  release(start);
  return residual;
}

/**
 * What the vertices between `from` and `to` come to when they follow the two ends: their area or volume for each unit
 * of their offsets, or of the solid angle that a specular vertex's delta function is over. Times the geometry terms of
 * the edges, this is the generalised geometry term (Jakob and Marschner 2012, section 3.2).
 */
export function chainVolume(path: ChainPath, from: i32, to: i32, axis: Vec3): f64 {
  const start = mark();
  const side = to > from ? 1 : -1;
  const system = borrowBlockSystem(abs<i32>(to - from) - 1);
  linearise(system, path, path, from, to, axis);
  let volume = 1 / abs<f64>(eliminate(system));
  for (let index = from + side; index !== to; index += side)
    if (path.at(index).isSpecular()) volume *= offsetPdf(path, index, side, 1);
  release(start);
  return volume;
}
