// The probability that a random seed finds a solution. Specular manifold sampling (Zeltner, Georgiev and Jakob 2020)
// estimates its inverse by counting the seeds until the same solution comes again, which takes long where there are many
// solutions. Here a seed counts only if it lies in its solution's basin: an ellipse of directions that depends on the
// solution alone. Those seeds are listed without a ray, and most of them converge, so the count is short.

import { Random } from '../../../math/random';
import { square } from '../../../math/scalar';
import { dot, lengthSquared, minus, normalize, Vec3, vec3, xOf, yOf } from '../../../math/vector';
import { Slice } from '../../../memory/arrays';
import { borrow, borrowSlice } from '../../../memory/scratch';
import { isDeltaLight } from '../../../transport/direct';
import { SpecularChain, traceChain } from './chain';
import { isSameSolution, linearise, solve } from './newton';
import { Receiver } from './receiver';
import { Seed, SeedNode } from './seed-tree';

/** It keeps a basin at the edge of a caustic from growing longer than about five times its width. */
const ROUNDNESS: f32 = 0.05;
/** A seed that misses the light by more than so many radii is hardly in any basin, so it is not solved. */
const MAX_SEED_MISS: f32 = 1.2;

/**
 * Of a basin, in radians at the light. A wide one has more seeds that fail, and a narrow one misses solutions. Those
 * are lost if no bounce can hit the light, so the search for such a light is the more thorough.
 */
function basinRadius(receiver: Receiver): f32 {
  return isDeltaLight(receiver.light.light) ? 1 : 0.3;
}

function headingOf(seed: Seed, receiver: Receiver): Vec3 {
  return normalize(minus(seed.aim, receiver.position));
}

/** Sets `chain` to the solution that the seed leads to. False if there is none. */
export function solveSeed(seed: Seed, receiver: Receiver, chain: SpecularChain): bool {
  if (seed.bounces > receiver.maxBounces) return false;
  if (!traceChain(chain, receiver, headingOf(seed, receiver), seed.turns, seed.bounces)) return false;
  if (!linearise(chain, receiver.light) || !(chain.miss < MAX_SEED_MISS * basinRadius(receiver))) return false;
  return solve(chain, receiver, isDeltaLight(receiver.light.light) ? 3 : 1);
}

/** The directions whose chains would miss the light by little, if the solution's derivatives held for them too. */
@unmanaged
export class Basin {
  /** The ellipse is (x·offset)² + (y·offset)² + roundness·offset² < 1, for an offset from the solution's heading. */
  x: Vec3;
  y: Vec3;
  roundness: f32;
  solution: SpecularChain;
  receiver: Receiver;
  cell: SeedNode;
  /** The numbers of the cell's seeds that it holds. */
  members: Slice<i32>;
  count: i32;
  trial: SpecularChain;

  holds(seed: Seed): bool {
    const solution = this.solution;
    if (seed.turns !== solution.turns || seed.bounces !== solution.bounces) return false;
    const offset = minus(headingOf(seed, this.receiver), solution.heading);
    return square(dot(this.x, offset)) + square(dot(this.y, offset)) + this.roundness * lengthSquared(offset) < 1;
  }

  /** Of the cell's seeds. */
  share(): f32 {
    return (this.count as f32) / (this.cell.count as f32);
  }

  /** Whether any of its seeds leads to the solution. */
  isFound(): bool {
    for (let member = 0; member < this.count; member++) if (this.leadsToSolution(this.members.get(member))) return true;
    return false;
  }

  /**
   * An estimate of all its seeds over those that lead to the solution, given that seed number `known` does. It tries
   * the others in a random order until one does too, and `known` comes last.
   */
  countTrials(known: i32, random: Random): i32 {
    const members = this.members;
    let trials = 1;
    for (let left = this.count; left > 0; left--) {
      const drawn = (random.nextBits() % (left as u32)) as i32;
      const index = members.get(drawn);
      members.set(drawn, members.get(left - 1));
      if (index === known) continue;
      if (this.leadsToSolution(index)) break;
      trials++;
    }
    return trials;
  }

  private leadsToSolution(index: i32): bool {
    return solveSeed(this.cell.seeds.at(index), this.receiver, this.trial) && isSameSolution(this.solution, this.trial);
  }
}

function borrowEllipse(solution: SpecularChain, receiver: Receiver): Basin {
  const basin = borrow<Basin>();
  const byU = solution.missByU;
  const byV = solution.missByV;
  const factor: f32 = 1 / basinRadius(receiver);
  basin.x = solution.offsetBy(vec3(xOf(byU) * factor, xOf(byV) * factor, 0));
  basin.y = solution.offsetBy(vec3(yOf(byU) * factor, yOf(byV) * factor, 0));
  basin.roundness = ROUNDNESS * (lengthSquared(basin.x) + lengthSquared(basin.y));
  basin.solution = solution;
  basin.receiver = receiver;
  return basin;
}

export function isInBasin(seed: Seed, receiver: Receiver, solution: SpecularChain): bool {
  return borrowEllipse(solution, receiver).holds(seed);
}

export function borrowBasin(solution: SpecularChain, receiver: Receiver, cell: SeedNode): Basin {
  const basin = borrowEllipse(solution, receiver);
  basin.cell = cell;
  basin.members = borrowSlice<i32>(cell.count);
  basin.count = 0;
  basin.trial = borrow<SpecularChain>();
  for (let index = 0; index < cell.count; index++) {
    if (basin.holds(cell.seeds.at(index))) basin.members.set(basin.count++, index);
  }
  return basin;
}
