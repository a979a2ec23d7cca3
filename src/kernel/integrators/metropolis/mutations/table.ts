// The table of mutations. Each makes `path` from `source`, and returns the Metropolis–Hastings ratio of that move:
// worth(path)·T(path → source) over worth(source)·T(source → path). It returns 0 if it made no path that carries light.
import { Slice } from '../../../memory/arrays';
import { borrow, borrowSlice } from '../../../memory/scratch';
import { Sampler } from '../../../records/sampler';
import { Counter, count } from '../../../work/counters';
import { metropolis } from '../contract';
import { ChainPath } from '../path-space/path';
import { mutateBidirectionally } from './bidirectional';
import { causticSuitability, perturbCaustic } from './caustic';
import { mutateIndependently } from './independent';
import { lensLegCount, perturbFromLens } from './lens';
import { lensSubpathEnd, mutateLensSubpath } from './lens-subpath';
import { manifoldSuitability, perturbManifold } from './manifold';

/** In the order of their counters. */
export const enum Mutation {
  Bidirectional,
  Independent,
  LensSubpath,
  Lens,
  Caustic,
  MultiChain,
  Manifold,
  None,
}

/** The odds of choosing it for this path; 0 if it does not apply. */
function suitability(mutation: Mutation, path: ChainPath): f32 {
  switch (mutation) {
    case Mutation.Bidirectional:
      return 1;
    case Mutation.Independent:
      return 0.5;
    case Mutation.LensSubpath:
      return lensSubpathEnd(path) > 0 ? 0.5 : 0;
    case Mutation.Lens:
      return lensLegCount(path) === 1 ? 1 : 0;
    case Mutation.Caustic:
      return causticSuitability(path);
    case Mutation.MultiChain:
      return lensLegCount(path) > 1 ? 1 : 0;
    default:
      return manifoldSuitability(path);
  }
}

export function mutate(mutation: Mutation, source: ChainPath, path: ChainPath, random: Sampler): f64 {
  count(Counter.BidirectionalProposals + 2 * mutation, 1);
  switch (mutation) {
    case Mutation.Bidirectional:
      return mutateBidirectionally(source, path, random);
    case Mutation.Independent:
      return mutateIndependently(source, path, random);
    case Mutation.LensSubpath:
      return mutateLensSubpath(source, path, random);
    case Mutation.Lens:
    case Mutation.MultiChain:
      return perturbFromLens(source, path, random);
    case Mutation.Caustic:
      return perturbCaustic(source, path, random);
    default:
      return perturbManifold(source, path, random);
  }
}

export function countAcceptance(mutation: Mutation): void {
  count(Counter.BidirectionalAcceptances + 2 * mutation, 1);
}

/** The odds of each mutation for one path. They differ between paths, so they are part of the acceptance ratio. */
@unmanaged
export class Menu {
  odds: Slice<f32>;
  total: f32;

  suit(path: ChainPath): void {
    const inUse = metropolis().mutations;
    this.total = 0;
    for (let mutation = 0; mutation < Mutation.None; mutation++) {
      this.odds.set(mutation, ((inUse >> mutation) & 1) !== 0 ? suitability(mutation, path) : 0);
      this.total += this.odds.get(mutation);
    }
  }

  chanceOf(mutation: Mutation): f32 {
    return this.total > 0 ? this.odds.get(mutation) / this.total : 0;
  }

  choose(u: f32): Mutation {
    let rest = u * this.total;
    for (let mutation = 0; mutation < Mutation.None; mutation++) {
      rest -= this.odds.get(mutation);
      if (rest < 0) return mutation;
    }
    return Mutation.None;
  }
}

export function borrowMenu(): Menu {
  const menu = borrow<Menu>();
  menu.odds = borrowSlice<f32>(Mutation.None);
  return menu;
}
