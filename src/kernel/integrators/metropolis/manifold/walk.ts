// The manifold walk (Jakob and Marschner 2012, section 3.3): Newton's method on a chain's constraints, where tracing
// the chain again from its fixed end brings each step back onto the surfaces.

import { linkToCamera } from '../../../cameras/camera';
import { maxInt, min } from '../../../math/scalar';
import { length, minus, normalize, plusScaled, Vec3 } from '../../../math/vector';
import { borrow, mark, release } from '../../../memory/scratch';
import { CameraLink } from '../../../records/camera';
import { view } from '../../../records/view';
import { Walk } from '../../../records/walk';
import { spawn } from '../../../transport/step';
import { Counter, count } from '../../../work/counters';
import { borrowChainPath, ChainPath } from '../mlt/path';
import { borrowBlockSystem, eliminate, firstUnknown } from './blocks';
import { linearise } from './derivatives';
import { borrowChainWalk, followChain, leaveDistantLight } from './follow';

/**
 * This bounds the error of the offsets, which are about angles in radians. Rays of 32-bit floats do not get much
 * nearer.
 */
const TOLERANCE: f32 = 3e-5;
const MAX_TRACES = 20;
const MIN_STRIDE: f32 = 1.0 / 16.0;
/** A walk has come back if it ends within this share of the length of the chain's last edge. */
const RETURN_TOLERANCE: f32 = 2e-3;

function leaveThrough(path: ChainPath, index: i32, point: Vec3, walk: Walk): bool {
  const vertex = path.at(index);
  if (index === 0) {
    const link = borrow<CameraLink>();
    if (!linkToCamera(view.camera, point, path.lensU, path.lensV, link)) return false;
    return path.leaveCamera(link.filmX, link.filmY, walk);
  }
  if (vertex.distant) leaveDistantLight(vertex, point, walk);
  else spawn(walk, vertex, normalize(minus(point, vertex.position)));
  return true;
}

/** Vertex `moved` is in a new place. Moves the vertices between it and `fixed` until they have the source's offsets. */
export function walkManifold(path: ChainPath, source: ChainPath, fixed: i32, moved: i32, axis: Vec3): bool {
  const side = moved > fixed ? 1 : -1;
  const lastEdge = maxInt(moved, moved - side);
  const system = borrowBlockSystem(abs<i32>(moved - fixed) - 1);
  const walk = borrowChainWalk();
  const start = mark();
  if (!path.connect(lastEdge)) return false;
  let residual = linearise(system, path, source, fixed, moved, axis);
  let traces = 0;
  // Only a traced chain is known to have its first edge from the present point of the lens.
  while (traces === 0 || residual > TOLERANCE) {
    eliminate(system);
    const origin = path.at(fixed + side).position;
    const shift = firstUnknown(system);
    const goal = f32.max(residual, TOLERANCE);
    let stride: f32 = 1;
    do {
      if (++traces > MAX_TRACES || stride < MIN_STRIDE) return false;
      // The last trace is not released, so that its BSDFs serve to evaluate the path.
      release(start);
      const traced =
        leaveThrough(path, fixed, plusScaled(origin, shift, stride), walk) &&
        followChain(path, source, fixed, moved - side, moved, axis, walk) &&
        path.connect(lastEdge);
      residual = traced ? linearise(system, path, source, fixed, moved, axis) : Infinity;
      stride *= 0.5;
    } while (!(residual < goal));
  }
  return true;
}

/** A chain may have several solutions. A move is only fair if the walk back finds the one that it came from. */
function walksBack(path: ChainPath, source: ChainPath, fixed: i32, moved: i32, axis: Vec3): bool {
  const side = moved > fixed ? 1 : -1;
  const back = borrowChainPath();
  back.copy(path);
  back.lensU = source.lensU;
  back.lensV = source.lensV;
  back.at(moved).position = source.at(moved).position;
  if (!walkManifold(back, source, fixed, moved, axis)) return false;
  const miss = length(minus(back.at(moved - side).position, source.at(moved - side).position));
  return miss < RETURN_TOLERANCE * min(source.edgeFrom(moved, -side).length, 1);
}

/** Runs `walkManifold` for a mutation, which needs the walk to be reversible. */
export function walkReversibly(path: ChainPath, source: ChainPath, fixed: i32, moved: i32, axis: Vec3): bool {
  count(Counter.ManifoldWalks, 1);
  if (!walkManifold(path, source, fixed, moved, axis) || !walksBack(path, source, fixed, moved, axis)) return false;
  count(Counter.ManifoldWalkSuccesses, 1);
  return true;
}
