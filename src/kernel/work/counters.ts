import { Slice } from '../memory/arrays';
import { borrowSlice } from '../memory/scratch';

/** What a unit counts. The render's statistics list every one that is not 0, under its name. */
export const enum Counter {
  Rays,
  DroppedSamples,
  /** Paths from the lights that found themselves in another medium than the camera's paths are in. */
  StrayLightPaths,
  ShotParticles,
  /** Photons that particles left, the excess included. */
  SurfacePhotons,
  VolumePhotons,
  /** Those that came after their map was full. */
  ExcessPhotons,
  SmallStepProposals,
  SmallStepAcceptances,
  LargeStepProposals,
  LargeStepAcceptances,
  /** A pair for each `Mutation`, in its order. */
  BidirectionalProposals,
  BidirectionalAcceptances,
  IndependentProposals,
  IndependentAcceptances,
  LensSubpathProposals,
  LensSubpathAcceptances,
  LensProposals,
  LensAcceptances,
  CausticProposals,
  CausticAcceptances,
  MultiChainProposals,
  MultiChainAcceptances,
  ManifoldProposals,
  ManifoldAcceptances,
  ManifoldWalks,
  /** Those that converged, and whose way back did too. */
  ManifoldWalkSuccesses,
  /** Chains whose stored path was not found again. */
  ChainRestarts,
  /** Steps that chains spent on paths as long as they can hold. */
  LongestPathVisits,
  /** Those of the rays that follow a specular connection through glass. */
  SpecularRays,
  /** Not a counter: how many there are. */
  End,
}

let counters: Slice<f64> = changetype<Slice<f64>>(0);

export function resetCounters(): Slice<f64> {
  counters = borrowSlice<f64>(Counter.End);
  for (let counter = 0; counter < Counter.End; counter++) counters.set(counter, 0);
  return counters;
}

export function counted(counter: Counter): f64 {
  return counters.get(counter);
}

export function count(counter: Counter, amount: f64): void {
  counters.set(counter, counters.get(counter) + amount);
}
