// What the perturbations share. Each sends a slightly different ray along a leg of the path, and then bridges the gap
// from the leg's new end to the rest. A weight is a path's worth over the pdf of proposing it, leaving out the
// factors that are the same both ways.

import { exp, pow, unitCircle } from '../../../math/elementary';
import { around } from '../../../math/frame';
import { maxInt, min, minInt } from '../../../math/scalar';
import { normalize, plusScaled, Vec3, vec3, wOf, xOf, yOf, zOf } from '../../../math/vector';
import { borrow } from '../../../memory/scratch';
import { CameraKind } from '../../../records/camera';
import { Ray } from '../../../records/ray';
import { Sampler } from '../../../records/sampler';
import { view } from '../../../records/view';
import { draw } from '../../../sampling/sampler';
import { metropolis } from '../contract';
import { offsetPdf } from '../manifold/constraint';
import { chainVolume } from '../manifold/derivatives';
import { followChain, leaveDistantLight, leaveVertex } from '../manifold/follow';
import { walkReversibly } from '../manifold/walk';
import { joinVertices, leaveCamera } from '../path-space/edges';
import { ChainPath, Place } from '../path-space/path';

/** Steps are spread evenly over the logarithm of their size (Veach 1997, section 11.4.3). Angles are in radians. */
const LARGEST_ANGLE: f32 = 0.2;
const ANGLE_RANGE: f32 = 100;

/** Aims `ray` from vertex `from`, a small and symmetric step away from the path's own edge. */
function nudge(path: ChainPath, from: i32, step: i32, size: f32, u: v128, ray: Ray): bool {
  const sideways = unitCircle(yOf(u));
  if (from === 0) {
    const settings = metropolis();
    const jump = size * settings.largestJump * pow(settings.smallestJump / settings.largestJump, xOf(u));
    return leaveCamera(path, path.filmX + jump * xOf(sideways), path.filmY + jump * yOf(sideways), ray);
  }
  const vertex = path.at(from);
  const angle = size * LARGEST_ANGLE * pow(1 / ANGLE_RANGE, xOf(u));
  const direction = path.directionFrom(from, step);
  const across = around(direction, sideways);
  // A distant light's ray moves sideways instead; the kernel's space is near size 1.
  if (vertex.isDistant()) leaveDistantLight(vertex, plusScaled(path.at(from - 1).position, across, angle), ray);
  else leaveVertex(vertex, normalize(plusScaled(direction, across, angle)), ray);
  return true;
}

/** Moves the vertices after `from`, up to `to`. Those in between keep their offsets, in frames about `axis`. */
export function perturbLeg(
  path: ChainPath,
  source: ChainPath,
  from: i32,
  to: i32,
  size: f32,
  axis: Vec3,
  random: Sampler,
): bool {
  const step = to > from ? 1 : -1;
  const u = draw(random);
  const ray = borrow<Ray>();
  if (path.at(to).place === Place.InMedium) {
    const stretch = min(size, 1) * pow(1 / ANGLE_RANGE, xOf(u)) * (zOf(u) - wOf(u));
    path.edgeFrom(to, -step).length *= exp(stretch);
  }
  return nudge(path, from, step, size, u, ray) && followChain(path, source, from, to, to, axis, ray);
}

/** For legs that have no offsets. */
export function anyAxis(): Vec3 {
  return vec3(0, 0, 1);
}

export function legWeight(path: ChainPath, from: i32, to: i32): f64 {
  const step = to > from ? 1 : -1;
  // A length in a medium takes its step in the logarithm.
  let weight: f64 = path.at(to).place === Place.InMedium ? (path.edgeFrom(to, -step).length as f64) : 1;
  for (let index = from + step; index !== to; index += step) {
    const vertex = path.at(index);
    if (!vertex.specular) weight /= offsetPdf(path, index, step, step);
    else if (step < 0) weight /= vertex.jacobian as f64;
  }
  if (step > 0) return weight;
  for (let index = to; index < from; index++) weight /= path.reversal(index);
  return weight * (path.at(from).spread as f64);
}

/** Reconnects vertex `moved` with vertex `fixed`. */
export function bridge(path: ChainPath, source: ChainPath, moved: i32, fixed: i32, axis: Vec3, random: Sampler): bool {
  if (fixed === 0 && view.camera.kind === CameraKind.Equirectangular) {
    // It has no lens, and these numbers choose among the places on its film that see a point.
    const u = draw(random);
    path.lensU = xOf(u);
    path.lensV = yOf(u);
  }
  if (abs<i32>(fixed - moved) === 1) return joinVertices(path, maxInt(fixed, moved));
  return walkReversibly(path, source, fixed, moved, axis);
}

export function bridgeWeight(path: ChainPath, moved: i32, fixed: i32, axis: Vec3): f64 {
  let weight: f64 = fixed === 0 ? (path.filmPlaces as f64) : 1;
  // The leg's weight has the measure of `moved` already.
  const last = fixed > moved ? fixed : moved - 1;
  for (let index = minInt(fixed, moved) + 1; index <= last; index++) weight *= path.at(index).spread as f64;
  return abs<i32>(fixed - moved) === 1 ? weight : weight * chainVolume(path, fixed, moved, axis);
}
