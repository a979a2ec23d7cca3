// What the perturbations share. Each sends a slightly different ray along a chain of the path, and then reconnects the
// chain's new end to the rest. A weight is a path's target function over the pdf of proposing it, without the factors
// that are the same both ways.

import { exp, pow, unitCircle } from '../../../math/elementary';
import { around } from '../../../math/frame';
import { maxInt, min, minInt } from '../../../math/scalar';
import { normalize, plusScaled, Vec3, vec3, wOf, xOf, yOf, zOf } from '../../../math/vector';
import { CameraKind } from '../../../records/camera';
import { Sampler } from '../../../records/sampler';
import { view } from '../../../records/view';
import { Arrival, Walk } from '../../../records/walk';
import { draw } from '../../../sampling/sampler';
import { spawn } from '../../../transport/step';
import { offsetPdf } from '../manifold/constraint';
import { chainVolume } from '../manifold/derivatives';
import { borrowChainWalk, followChain, leaveDistantLight } from '../manifold/follow';
import { walkReversibly } from '../manifold/walk';
import { ChainPath } from '../mlt/path';
import { metropolis } from '../settings';

/** Steps are spread evenly over the logarithm of their size (Veach 1997, section 11.4.3). Angles are in radians. */
const MAX_ANGLE: f32 = 0.2;
const ANGLE_RANGE: f32 = 100;

/** Gives the walk a ray from vertex `from`, a small and symmetric step away from the path's own edge. */
function perturbRay(path: ChainPath, from: i32, side: i32, size: f32, u: v128, walk: Walk): bool {
  const sideways = unitCircle(yOf(u));
  if (from === 0) {
    const settings = metropolis();
    const jump = size * settings.maxJump * pow(settings.minJump / settings.maxJump, xOf(u));
    return path.leaveCamera(path.filmX + jump * xOf(sideways), path.filmY + jump * yOf(sideways), walk);
  }
  const vertex = path.at(from);
  const angle = size * MAX_ANGLE * pow(1 / ANGLE_RANGE, xOf(u));
  const direction = path.directionFrom(from, side);
  const across = around(direction, sideways);
  // A distant light's ray moves sideways instead; the kernel's space is near size 1.
  if (vertex.distant) leaveDistantLight(vertex, plusScaled(path.at(from - 1).position, across, angle), walk);
  else spawn(walk, vertex, normalize(plusScaled(direction, across, angle)));
  return true;
}

/** Moves the vertices after `from`, up to `to`. Those in between keep their offsets, in frames about `axis`. */
export function perturbChain(
  path: ChainPath,
  source: ChainPath,
  from: i32,
  to: i32,
  size: f32,
  axis: Vec3,
  sampler: Sampler,
): bool {
  const side = to > from ? 1 : -1;
  const u = draw(sampler);
  const walk = borrowChainWalk();
  if (path.at(to).kind === Arrival.InMedium) {
    const stretch = min(size, 1) * pow(1 / ANGLE_RANGE, xOf(u)) * (zOf(u) - wOf(u));
    path.edgeFrom(to, -side).length *= exp(stretch);
  }
  return perturbRay(path, from, side, size, u, walk) && followChain(path, source, from, to, to, axis, walk);
}

/** Any axis will do for a chain that has no offsets. */
export function anyAxis(): Vec3 {
  return vec3(0, 0, 1);
}

/** The factor of a path's weight for the vertices that `perturbChain` moves. */
export function chainWeight(path: ChainPath, from: i32, to: i32): f64 {
  const side = to > from ? 1 : -1;
  // A length in a medium takes its step in the logarithm.
  let weight: f64 = path.at(to).kind === Arrival.InMedium ? (path.edgeFrom(to, -side).length as f64) : 1;
  for (let index = from + side; index !== to; index += side) {
    const vertex = path.at(index);
    if (!vertex.isSpecular()) weight /= offsetPdf(path, index, side, side);
    else if (side < 0) weight /= vertex.jacobian as f64;
  }
  if (side > 0) return weight;
  for (let index = to; index < from; index++) weight /= path.reversal(index);
  return weight * (path.at(from).geometry() as f64);
}

/** Reconnects vertex `moved` with vertex `fixed`. */
export function reconnect(
  path: ChainPath,
  source: ChainPath,
  moved: i32,
  fixed: i32,
  axis: Vec3,
  sampler: Sampler,
): bool {
  if (fixed === 0 && view.camera.kind === CameraKind.Equirectangular) {
    // It has no lens, and these numbers choose among the places on its film that see a point.
    const u = draw(sampler);
    path.lensU = xOf(u);
    path.lensV = yOf(u);
  }
  if (abs<i32>(fixed - moved) === 1) return path.connect(maxInt(fixed, moved));
  return walkReversibly(path, source, fixed, moved, axis);
}

/** The factor of a path's weight for `reconnect`: the geometry term, or the generalised one through a chain. */
export function reconnectionWeight(path: ChainPath, moved: i32, fixed: i32, axis: Vec3): f64 {
  let weight: f64 = fixed === 0 ? (path.filmPlaces as f64) : 1;
  // `chainWeight` has the measure of `moved` already.
  const last = fixed > moved ? fixed : moved - 1;
  for (let index = minInt(fixed, moved) + 1; index <= last; index++) weight *= path.at(index).geometry() as f64;
  return abs<i32>(fixed - moved) === 1 ? weight : weight * chainVolume(path, fixed, moved, axis);
}
