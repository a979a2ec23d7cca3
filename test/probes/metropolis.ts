import { chainVolume } from '../../src/kernel/integrators/metropolis/manifold/derivatives';
import { followChain, leaveVertex } from '../../src/kernel/integrators/metropolis/manifold/follow';
import { walkManifold } from '../../src/kernel/integrators/metropolis/manifold/walk';
import { legWeight } from '../../src/kernel/integrators/metropolis/mutations/perturbation';
import { borrowMenu, mutate } from '../../src/kernel/integrators/metropolis/mutations/table';
import { borrowRandom } from '../../src/kernel/integrators/metropolis/path-chain';
import { freshPath, freshPdf } from '../../src/kernel/integrators/metropolis/path-space/fresh';
import { borrowChainPath, ChainPath } from '../../src/kernel/integrators/metropolis/path-space/path';
import { verifyPath } from '../../src/kernel/integrators/metropolis/path-space/verify';
import { bitangentOf, tangentOf } from '../../src/kernel/math/frame';
import { maxInt, minInt } from '../../src/kernel/math/scalar';
import { normalize, plusScaled, Vec3 } from '../../src/kernel/math/vector';
import { borrow, mark, release } from '../../src/kernel/memory/scratch';
import { Ray } from '../../src/kernel/records/ray';
import { Task, useTask } from '../../src/kernel/records/task';
import { useView, View } from '../../src/kernel/records/view';
import { draw } from '../../src/kernel/sampling/sampler';
import { resetCounters } from '../../src/kernel/work/counters';

const AXIS: Vec3 = f32x4(0.36, 0.48, 0.8, 0);

/** Readies the kernel for the probes below. `task` is a record of zeros. */
export function probeChainView(view: usize, task: usize): void {
  useView(changetype<View>(view));
  useTask(changetype<Task>(task));
  resetCounters();
}

/** Stays on the scratch stack. */
export function probeChainPath(): usize {
  return changetype<usize>(borrowChainPath());
}

export function probeFreshPath(path: usize, key: u32): bool {
  const start = mark();
  const random = borrowRandom(key);
  const found = freshPath(changetype<ChainPath>(path), draw(random), random, random) > 0;
  release(start);
  return found;
}

/** The Metropolis–Hastings ratio, or 0. */
export function probeMutate(mutation: i32, source: usize, path: usize, key: u32): f64 {
  const start = mark();
  const ratio = mutate(mutation, changetype<ChainPath>(source), changetype<ChainPath>(path), borrowRandom(key));
  release(start);
  return ratio;
}

/** The path's worth, and the pdf with which `probeFreshPath` makes it. */
export function probePathWorth(path: usize): f64 {
  return changetype<ChainPath>(path).worth();
}

export function probeFreshPdf(path: usize): f64 {
  return freshPdf(changetype<ChainPath>(path));
}

export function probeSuits(mutation: i32, path: usize): bool {
  const start = mark();
  const menu = borrowMenu();
  menu.suit(changetype<ChainPath>(path));
  const suits = menu.chanceOf(mutation) > 0;
  release(start);
  return suits;
}

export function probeVerifyPath(path: usize): i32 {
  return verifyPath(changetype<ChainPath>(path));
}

/** Makes `path` from `source` by turning the ray that leaves vertex `from` by (x, y) radians, as far as vertex `to`. */
export function probeFollow(source: usize, path: usize, from: i32, to: i32, x: f32, y: f32): bool {
  const start = mark();
  const old = changetype<ChainPath>(source);
  const ray = borrow<Ray>();
  const direction = old.directionFrom(from, to > from ? 1 : -1);
  const turned = plusScaled(plusScaled(direction, tangentOf(direction), x), bitangentOf(direction), y);
  changetype<ChainPath>(path).copy(old);
  leaveVertex(old.at(from), normalize(turned), ray);
  const followed = followChain(changetype<ChainPath>(path), old, from, to, to, AXIS, ray);
  release(start);
  return followed;
}

/** The solid angle at vertex `from` for each unit of area at vertex `to`, by the constraints' derivatives. */
export function probeChainSpread(address: usize, from: i32, to: i32): f64 {
  const path = changetype<ChainPath>(address);
  let spread = chainVolume(path, from, to, AXIS);
  for (let index = minInt(from, to) + 1; index <= maxInt(from, to); index++) spread *= path.at(index).spread as f64;
  if (to < from) spread *= path.at(to).spread as f64;
  return spread / legWeight(path, from, to);
}

/** Makes `path` from `source` by moving vertex `moved` to where `target` has it. */
export function probeWalk(source: usize, target: usize, path: usize, fixed: i32, moved: i32): bool {
  const start = mark();
  const walked = changetype<ChainPath>(path);
  walked.copy(changetype<ChainPath>(source));
  walked.at(moved).position = changetype<ChainPath>(target).at(moved).position;
  const arrived = walkManifold(walked, changetype<ChainPath>(source), fixed, moved, AXIS);
  release(start);
  return arrived;
}
