// A Markov chain in path space (Veach and Guibas 1997).
import { spreadOnFilm } from '../../film/splat';
import { scale, xOf, yOf } from '../../math/vector';
import { mark, release } from '../../memory/scratch';
import { Sampler, SamplerKind } from '../../records/sampler';
import { shouldStop } from '../../records/task';
import { view } from '../../records/view';
import { borrowSampler, draw } from '../../sampling/sampler';
import { Counter, count } from '../../work/counters';
import { Chain, ChainStatus, metropolis } from './contract';
import { borrowMenu, countAcceptance, Menu, Mutation, mutate } from './mutations/table';
import { freshPath } from './path-space/fresh';
import { borrowChainPath, ChainPath } from './path-space/path';
import { restorePath, storePath } from './path-space/stored';
import { ChainUse, keyOf, PrimarySample } from './primary-sample';

/** Rounding can keep a stored path from being found again. The seed is then as fair a place to be as any. */
function resume(chain: Chain, sample: PrimarySample, path: ChainPath): bool {
  if (chain.status === ChainStatus.Running) {
    if (restorePath(chain.sample(), path)) return true;
    count(Counter.ChainRestarts, 1);
  }
  sample.startFresh(keyOf(ChainUse.Seed, chain.seedStream), chain.seedIndex);
  return freshPath(path, draw(sample.connection), sample.camera, sample.light) > 0;
}

function show(path: ChainPath, visits: f32): void {
  if (visits === 0) return;
  spreadOnFilm(path.filmX, path.filmY, scale(path.color, visits / path.colorWorth), 0);
  if (path.segments === metropolis().longest) count(Counter.LongestPathVisits, visits as f64);
}

/** Makes a proposal and its menu, and returns the chance of accepting it. */
export function propose(
  mutation: Mutation,
  current: ChainPath,
  currentMenu: Menu,
  proposal: ChainPath,
  proposalMenu: Menu,
  random: Sampler,
): f32 {
  const start = mark();
  let odds = mutate(mutation, current, proposal, random);
  release(start);
  if (!(odds > 0)) return 0;
  proposalMenu.suit(proposal);
  odds *= (proposalMenu.chanceOf(mutation) / currentMenu.chanceOf(mutation)) as f64;
  return odds > 0 ? (Math.min(odds, 1) as f32) : 0;
}

/** Unrelated numbers, whatever the render's sampler. */
export function borrowRandom(key: u32): Sampler {
  const random = borrowSampler(view.sampler);
  random.kind = SamplerKind.Independent;
  random.key = key;
  random.index = 0;
  random.dimension = 0;
  return random;
}

/** One pass. `key` addresses its random numbers. */
export function advancePathChain(chain: Chain, sample: PrimarySample, key: u32): void {
  const steps = metropolis().steps;
  const random = borrowRandom(key);
  let current = borrowChainPath();
  let proposal = borrowChainPath();
  let currentMenu = borrowMenu();
  let proposalMenu = borrowMenu();
  chain.status = resume(chain, sample, current) ? ChainStatus.Running : ChainStatus.Dormant;
  if (chain.status === ChainStatus.Dormant) return;
  currentMenu.suit(current);

  let visits: f32 = 0;
  for (let step = 0; step < steps && !shouldStop(); step++) {
    random.index = step;
    random.dimension = 0;
    const u = draw(random);
    const mutation = currentMenu.choose(xOf(u));
    const acceptance: f32 =
      mutation === Mutation.None ? 0 : propose(mutation, current, currentMenu, proposal, proposalMenu, random);
    visits += 1 - acceptance;
    if (yOf(u) < acceptance) {
      countAcceptance(mutation);
      show(current, visits);
      visits = acceptance;
      const sparePath = current;
      current = proposal;
      proposal = sparePath;
      const spareMenu = currentMenu;
      currentMenu = proposalMenu;
      proposalMenu = spareMenu;
    } else {
      show(proposal, acceptance);
    }
  }
  show(current, visits);
  storePath(current, chain.sample());
  chain.steps += steps as f64;
}
