// The manifold perturbation (Jakob and Marschner 2012, section 5). It takes three vertices with a chain between each
// pair: a ray from the first moves the second, and a manifold walk reconnects that with the third. A glossy vertex, or
// one that scatters strongly forward, is made part of a chain at random.

import { max, maxInt, minInt } from '../../../math/scalar';
import { Vec3, wOf, xOf, zOf } from '../../../math/vector';
import { squareToSphere } from '../../../math/warp';
import { borrow } from '../../../memory/scratch';
import { PhaseKind } from '../../../records/medium';
import { Sampler } from '../../../records/sampler';
import { Arrival } from '../../../records/walk';
import { draw, drawOne } from '../../../sampling/sampler';
import { evaluatePath } from '../mlt/evaluate';
import { ChainPath } from '../mlt/path';
import { metropolis } from '../settings';
import { chainWeight, perturbChain, reconnect, reconnectionWeight } from './perturbation';

/**
 * The probability of being in a chain falls from the first for a lobe with no width, to 0 for one as wide as the
 * second.
 */
const MAX_CHAIN_PROBABILITY: f32 = 0.9;
const MAX_LOBE_WIDTH: f32 = 0.4;

@unmanaged
class ManifoldPlan {
  /** The axis of the frames in which offsets are kept. */
  axis: Vec3;
  perturbed: i32;
  moved: i32;
  /** It is the same as `moved` if that is the emitter. */
  fixed: i32;
  side: i32;
}

function chainProbability(path: ChainPath, index: i32): f32 {
  if (index === 0 || index === path.segments) return 0;
  const vertex = path.at(index);
  if (vertex.isSpecular()) return 1;
  if (!vertex.regular) return 0;
  let width = vertex.roughness;
  if (vertex.kind === Arrival.InMedium) {
    // Its constraint needs a distance from either neighbour.
    if (vertex.phase !== PhaseKind.HenyeyGreenstein || index === 1 || path.at(index + 1).distant) return 0;
    width = 1 - vertex.g;
  }
  return MAX_CHAIN_PROBABILITY * max(0, 1 - width / MAX_LOBE_WIDTH);
}

export function manifoldSuitability(path: ChainPath): f32 {
  if (path.segments < 2) return 0;
  for (let index = 1; index < path.segments; index++) if (chainProbability(path, index) > 0) return 2;
  return 0.5;
}

function sampleChainEnd(path: ChainPath, from: i32, side: i32, sampler: Sampler): i32 {
  let end = from + side;
  while (path.at(end).isSpecular() || drawOne(sampler) < chainProbability(path, end)) end += side;
  return end;
}

/** Whether a ray from this vertex leaves a vertex to move: the camera is none, nor is a light that no ray can hit. */
function canStart(path: ChainPath, index: i32, side: i32): bool {
  if (path.at(index).isSpecular() || index === (side > 0 ? path.segments : 0)) return false;
  const end = path.endOfChain(index, side);
  return end > 0 && (end < path.segments || path.at(end).isHittable());
}

/** Samples uniformly among the vertices and directions, which the mutation leaves as they are. */
function sampleStart(path: ChainPath, u: f32, plan: ManifoldPlan): bool {
  const choices = 2 * (path.segments + 1);
  let open = 0;
  for (let choice = 0; choice < choices; choice++) if (canStart(path, choice >> 1, 2 * (choice & 1) - 1)) open++;
  let skipped = (u * (open as f32)) as i32;
  for (let choice = 0; choice < choices; choice++) {
    plan.perturbed = choice >> 1;
    plan.side = 2 * (choice & 1) - 1;
    if (canStart(path, plan.perturbed, plan.side) && skipped-- === 0) return true;
  }
  return false;
}

/** The probability of these chains, given their start, or 0 if the walk could not follow them. */
function planProbability(path: ChainPath, plan: ManifoldPlan): f64 {
  let probability: f64 = 1;
  for (let index = plan.perturbed + plan.side; index !== plan.fixed + plan.side; index += plan.side) {
    const inChain = chainProbability(path, index) as f64;
    const isEnd = index === plan.moved || index === plan.fixed;
    const isWalked = !isEnd && (index - plan.moved) * plan.side > 0;
    if (isWalked && !path.at(index).regular) return 0;
    probability *= isEnd ? 1 - inChain : inChain;
  }
  return probability;
}

function weightOf(path: ChainPath, plan: ManifoldPlan): f64 {
  const weight = path.target * planProbability(path, plan) * chainWeight(path, plan.perturbed, plan.moved);
  return plan.fixed === plan.moved ? weight : weight * reconnectionWeight(path, plan.moved, plan.fixed, plan.axis);
}

export function perturbManifold(source: ChainPath, path: ChainPath, sampler: Sampler): f64 {
  const plan = borrow<ManifoldPlan>();
  const u = draw(sampler);
  if (!sampleStart(source, xOf(u), plan)) return 0;
  plan.axis = squareToSphere(zOf(u), wOf(u));
  plan.moved = sampleChainEnd(source, plan.perturbed, plan.side, sampler);
  const atLight = plan.moved === source.segments;
  if (plan.moved === 0 || (atLight && !source.at(plan.moved).isHittable())) return 0;
  plan.fixed = atLight ? plan.moved : sampleChainEnd(source, plan.moved, plan.side, sampler);
  if (planProbability(source, plan) === 0) return 0;

  path.copy(source);
  const made =
    perturbChain(path, source, plan.perturbed, plan.moved, metropolis().manifoldScale, plan.axis, sampler) &&
    (atLight || reconnect(path, source, plan.moved, plan.fixed, plan.axis, sampler)) &&
    evaluatePath(path, minInt(plan.perturbed, plan.fixed), maxInt(plan.perturbed, plan.fixed));
  return made ? weightOf(path, plan) / weightOf(source, plan) : 0;
}
