// Metropolis light transport. A chain visits samples in proportion to their worth: the brightness that they give the
// film, times the importance map. Each visit splats one unit of worth, and the host scales the sums by the mean worth
// of independent samples. Emitters seen directly, and by default direct light too, are left to the tiles.

import { Integrator } from '../../records/integrator';
import { view } from '../../records/view';
import { Bidirectional } from '../bdpt/settings';
import { PathTracer } from '../path/state';

export const enum ChainKind {
  /** In primary sample space, over the path tracer. */
  Unidirectional,
  /** Likewise, over all strategies of bidirectional path tracing at once. */
  Bidirectional,
  /** Likewise, over one strategy at a time. */
  Multiplexed,
  PathSpace,
}

@unmanaged
export class Metropolis extends Integrator {
  chainKind: ChainKind;
  /** For the tiles. */
  direct: PathTracer;
  /** The rest of the light, for each way of sampling it. The last plays no roulette. */
  indirect: PathTracer;
  allStrategies: Bidirectional;
  oneStrategy: Bidirectional;
  /** Of each chain, in a pass. */
  steps: i32;
  /** From one chain's state to the next. */
  chainBytes: usize;
  /** Bounds on the segments of a single path, not counting crossings. */
  shortest: i32;
  longest: i32;
  stepSize: f32;
  largeStep: f32;
  /** One bit for each `Mutation` in use. */
  mutations: i32;
  /** Of a lens perturbation, in pixels. */
  smallestJump: f32;
  largestJump: f32;
  /** The size of a manifold perturbation over that of the others. */
  manifoldScale: f32;
}

export const enum ChainStatus {
  /** No path that carries light has been found for it yet. */
  Dormant,
  /** It is at its seed. */
  Seeded,
  /** Its sample follows the header. */
  Running,
}

/** The start of a chain's state, which holds no addresses. */
@unmanaged
export class Chain {
  /** Over the independent samples that it has taken. */
  worthSum: f64;
  worthCount: f64;
  /** Its steps so far, which is also the worth that it has splatted. */
  steps: f64;
  status: ChainStatus;
  /** The seed's place among the replayable samples. Start-up draws from stream 0, and each dormant chain from its own. */
  seedStream: u32;
  seedIndex: u32;
  /** Aligns the sample. */
  padding: u32;
  morePadding: f64;

  sample(): usize {
    return changetype<usize>(this) + offsetof<Chain>();
  }

  measure(worth: f64): void {
    this.worthSum += worth;
    this.worthCount += 1;
  }
}

/** The importance map has this many cells each way. */
export const enum ImportanceGrid {
  Side = 16,
}

export function metropolis(): Metropolis {
  return changetype<Metropolis>(view.integrator);
}
