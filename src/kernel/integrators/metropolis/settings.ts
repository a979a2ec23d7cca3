// Metropolis light transport. A chain visits samples in proportion to a target function: the brightness that they give
// the film, times the importance map. Each step splats one unit of it, and the host scales the sums by its mean over
// independent samples. Emitters seen directly, and by default direct light too, are left to the path tracer.

import { Integrator } from '../../records/integrator';
import { view } from '../../records/view';
import { Bidirectional } from '../bdpt/settings';
import { PathTracer } from '../path/state';

export const enum ChainKind {
  /** The chain is in primary sample space, over the path tracer. */
  Unidirectional,
  /** It is in primary sample space, over all strategies of bidirectional path tracing at once. */
  Bidirectional,
  /** It is in primary sample space, over one strategy at a time. */
  Multiplexed,
  PathSpace,
}

@unmanaged
export class Metropolis extends Integrator {
  chainKind: ChainKind;
  /** This one finds the light that the chains leave out. */
  direct: PathTracer;
  /** These three find the rest, each for one kind of chain. The last plays no roulette. */
  indirect: PathTracer;
  allStrategies: Bidirectional;
  oneStrategy: Bidirectional;
  /** The steps that each chain takes in a pass. */
  steps: i32;
  /** The bytes from one chain's state to the next. */
  chainBytes: usize;
  /** Bounds on the segments of a single path, not counting crossings. */
  minSegments: i32;
  maxSegments: i32;
  stepSize: f32;
  largeStep: f32;
  /** One bit for each `Mutation` in use. */
  mutations: i32;
  /** The range of a lens perturbation, in pixels. */
  minJump: f32;
  maxJump: f32;
  /** The size of a manifold perturbation over that of the others. */
  manifoldScale: f32;
}

export function metropolis(): Metropolis {
  return changetype<Metropolis>(view.integrator);
}
