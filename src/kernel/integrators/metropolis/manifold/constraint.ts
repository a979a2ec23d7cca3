// The constraint at one vertex of a chain: the part of wo + η·wi that lies across the normal stays as it is. Where it
// is 0, that is the law of reflection or of refraction. Any other value makes an offset manifold (Jakob and Marschner
// 2012, section 4), for a glossy vertex. In a medium the incoming direction stands in for the normal, so the angle of
// scattering stays, and so does the length of the incoming edge.
//
// A chain may run either way along a path: `step` is 1 or −1, and wo leads to the vertex before in that order.
import { Frame } from '../../../math/frame';
import { broadcast, cross, dot, negate, normalize, plusScaled, Vec3 } from '../../../math/vector';
import { borrow } from '../../../memory/scratch';
import { ChainPath, ChainVertex, Place } from '../path-space/path';

/** A frame that varies smoothly with the normal, except where that is `axis`. */
export function borrowOffsetFrame(vertex: ChainVertex, wo: Vec3, axis: Vec3): Frame {
  const frame = borrow<Frame>();
  frame.normal = vertex.place === Place.InMedium ? negate(wo) : vertex.shadingNormal;
  frame.bitangent = normalize(cross(frame.normal, axis));
  frame.tangent = cross(frame.bitangent, frame.normal);
  return frame;
}

export function etaAlong(vertex: ChainVertex, step: i32): f32 {
  return step > 0 ? vertex.eta : 1 / vertex.eta;
}

/** wo + η·wi. */
export function halfVector(path: ChainPath, index: i32, step: i32): Vec3 {
  return plusScaled(path.directionFrom(index, -step), path.directionFrom(index, step), etaAlong(path.at(index), step));
}

/** The constraint's value, in x and y. */
export function offsetAt(path: ChainPath, index: i32, step: i32, axis: Vec3): Vec3 {
  const vertex = path.at(index);
  if (vertex.specular) return broadcast(0);
  return borrowOffsetFrame(vertex, path.directionFrom(index, -step), axis).toLocal(halfVector(path, index, step));
}

/** The area of offsets for each unit of solid angle towards the neighbour on `side`, which is 1 or −1. */
export function offsetPdf(path: ChainPath, index: i32, step: i32, side: i32): f64 {
  const vertex = path.at(index);
  const normal = vertex.place === Place.InMedium ? path.directionFrom(index, -step) : vertex.shadingNormal;
  const eta: f32 = side === step ? etaAlong(vertex, step) : 1;
  return (eta * eta * abs<f32>(dot(path.directionFrom(index, side), normal))) as f64;
}
