// The constraint at one vertex of a chain: the part of wo + η·wi that lies across the normal stays as it is. Where it
// is 0, that is the law of reflection or of refraction. Any other value makes an offset manifold (Jakob and Marschner
// 2012, section 4), for a glossy vertex. In a medium the incoming direction stands in for the normal, so the angle of
// scattering stays, and so does the length of the incoming edge.
//
// A chain may run either way along a path: `side` is 1 or −1, and wo leads to the vertex before in that order.

import { Frame } from '../../../math/frame';
import { broadcast, cross, dot, negate, normalize, plusScaled, Vec3 } from '../../../math/vector';
import { borrow } from '../../../memory/scratch';
import { Arrival } from '../../../records/walk';
import { ChainPath, ChainVertex } from '../mlt/path';

/** A frame that varies smoothly with the normal, except where that is `axis`. */
export function borrowOffsetFrame(vertex: ChainVertex, wo: Vec3, axis: Vec3): Frame {
  const frame = borrow<Frame>();
  frame.normal = vertex.kind === Arrival.InMedium ? negate(wo) : vertex.shadingNormal;
  frame.bitangent = normalize(cross(frame.normal, axis));
  frame.tangent = cross(frame.bitangent, frame.normal);
  return frame;
}

export function etaAlong(vertex: ChainVertex, side: i32): f32 {
  return side > 0 ? vertex.eta : 1 / vertex.eta;
}

/** The generalised half vector, wo + η·wi. */
export function halfVector(path: ChainPath, index: i32, side: i32): Vec3 {
  return plusScaled(path.directionFrom(index, -side), path.directionFrom(index, side), etaAlong(path.at(index), side));
}

/** The constraint's value, in x and y. */
export function offsetAt(path: ChainPath, index: i32, side: i32, axis: Vec3): Vec3 {
  const vertex = path.at(index);
  if (vertex.isSpecular()) return broadcast(0);
  return borrowOffsetFrame(vertex, path.directionFrom(index, -side), axis).toLocal(halfVector(path, index, side));
}

/** The area of offsets for each unit of solid angle towards the neighbour `index + towards`. */
export function offsetPdf(path: ChainPath, index: i32, side: i32, towards: i32): f64 {
  const vertex = path.at(index);
  const normal = vertex.kind === Arrival.InMedium ? path.directionFrom(index, -side) : vertex.shadingNormal;
  const eta: f32 = towards === side ? etaAlong(vertex, side) : 1;
  return (eta * eta * abs<f32>(dot(path.directionFrom(index, towards), normal))) as f64;
}
