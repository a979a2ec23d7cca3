// The manifold perturbation (Jakob and Marschner 2012, section 5). It takes three vertices with a chain between each
// pair: a ray from the first moves the second, and a manifold walk reconnects that with the third. A glossy vertex, or
// one that scatters strongly forward, is part of a chain by chance.
import { max, maxInt, minInt } from '../../../math/scalar';
import { Vec3, wOf, xOf, zOf } from '../../../math/vector';
import { squareToSphere } from '../../../math/warp';
import { borrow } from '../../../memory/scratch';
import { PhaseKind } from '../../../records/medium';
import { Sampler } from '../../../records/sampler';
import { draw, drawOne } from '../../../sampling/sampler';
import { metropolis } from '../contract';
import { ChainPath, Place } from '../path-space/path';
import { settlePath } from '../path-space/settle';
import { bridge, bridgeWeight, legWeight, perturbLeg } from './perturbation';

/** The chance of joining a chain falls from the first for a lobe with no width, to 0 for one as wide as the second. */
const SHARPEST_CHANCE: f32 = 0.9;
const WIDEST_LOBE: f32 = 0.4;

@unmanaged
class ManifoldPlan {
  /** Of the frames in which offsets are kept. */
  axis: Vec3;
  nudged: i32;
  moved: i32;
  /** The same as `moved` if that is the light. */
  fixed: i32;
  step: i32;
}

function chanceInChain(path: ChainPath, index: i32): f32 {
  if (index === 0 || index === path.segments) return 0;
  const vertex = path.at(index);
  if (vertex.specular) return 1;
  if (!vertex.regular) return 0;
  let width = vertex.roughness;
  if (vertex.place === Place.InMedium) {
    // Its constraint needs a distance from either neighbour.
    if (vertex.phase !== PhaseKind.HenyeyGreenstein || index === 1 || path.at(index + 1).isDistant()) return 0;
    width = 1 - vertex.g;
  }
  return SHARPEST_CHANCE * max(0, 1 - width / WIDEST_LOBE);
}

export function manifoldSuitability(path: ChainPath): f32 {
  if (path.segments < 2) return 0;
  for (let index = 1; index < path.segments; index++) if (chanceInChain(path, index) > 0) return 2;
  return 0.5;
}

function chooseChainEnd(path: ChainPath, from: i32, step: i32, random: Sampler): i32 {
  let end = from + step;
  while (path.at(end).specular || drawOne(random) < chanceInChain(path, end)) end += step;
  return end;
}

/** Whether a step from this vertex leaves a vertex to move: the camera is none, nor is a light that no ray can hit. */
function canStart(path: ChainPath, index: i32, step: i32): bool {
  if (path.at(index).specular || index === (step > 0 ? path.segments : 0)) return false;
  const end = path.endOfChain(index, step);
  return end > 0 && (end < path.segments || path.at(end).isHittable());
}

/** Chooses evenly among the vertices and directions, which the mutation leaves as they are. */
function chooseStart(path: ChainPath, u: f32, plan: ManifoldPlan): bool {
  const choices = 2 * (path.segments + 1);
  let open = 0;
  for (let choice = 0; choice < choices; choice++) if (canStart(path, choice >> 1, 2 * (choice & 1) - 1)) open++;
  let skipped = (u * (open as f32)) as i32;
  for (let choice = 0; choice < choices; choice++) {
    plan.nudged = choice >> 1;
    plan.step = 2 * (choice & 1) - 1;
    if (canStart(path, plan.nudged, plan.step) && skipped-- === 0) return true;
  }
  return false;
}

/** The chance of these chains, given their start; 0 if the walk could not follow them. */
function planChance(path: ChainPath, plan: ManifoldPlan): f64 {
  let chance: f64 = 1;
  for (let index = plan.nudged + plan.step; index !== plan.fixed + plan.step; index += plan.step) {
    const inChain = chanceInChain(path, index) as f64;
    const isEnd = index === plan.moved || index === plan.fixed;
    const isWalked = !isEnd && (index - plan.moved) * plan.step > 0;
    if (isWalked && !path.at(index).regular) return 0;
    chance *= isEnd ? 1 - inChain : inChain;
  }
  return chance;
}

function weightOf(path: ChainPath, plan: ManifoldPlan): f64 {
  const weight = path.worth() * planChance(path, plan) * legWeight(path, plan.nudged, plan.moved);
  return plan.fixed === plan.moved ? weight : weight * bridgeWeight(path, plan.moved, plan.fixed, plan.axis);
}

export function perturbManifold(source: ChainPath, path: ChainPath, random: Sampler): f64 {
  const plan = borrow<ManifoldPlan>();
  const u = draw(random);
  if (!chooseStart(source, xOf(u), plan)) return 0;
  plan.axis = squareToSphere(zOf(u), wOf(u));
  plan.moved = chooseChainEnd(source, plan.nudged, plan.step, random);
  const atLight = plan.moved === source.segments;
  if (plan.moved === 0 || (atLight && !source.at(plan.moved).isHittable())) return 0;
  plan.fixed = atLight ? plan.moved : chooseChainEnd(source, plan.moved, plan.step, random);
  if (planChance(source, plan) === 0) return 0;

  path.copy(source);
  const made =
    perturbLeg(path, source, plan.nudged, plan.moved, metropolis().manifoldScale, plan.axis, random) &&
    (atLight || bridge(path, source, plan.moved, plan.fixed, plan.axis, random)) &&
    settlePath(path, minInt(plan.nudged, plan.fixed), maxInt(plan.nudged, plan.fixed));
  return made ? weightOf(path, plan) / weightOf(source, plan) : 0;
}
