// A Markov chain in primary sample space (Kelemen et al. 2002).

import { min } from '../../math/scalar';
import { xOf, yOf } from '../../math/vector';
import { shouldStop } from '../../records/task';
import { independentPoint } from '../../sampling/independent';
import { Counter, count } from '../../work/counters';
import { Chain, ChainStatus } from './chain';
import { borrowContributions } from './contributions';
import { evaluatePrimarySample, samplesAllPaths } from './evaluate';
import { PrimarySample } from './primary-sample';
import { metropolis } from './settings';

/** Runs one pass of the chain. `key` addresses its random numbers. */
export function advancePrimaryChain(chain: Chain, point: PrimarySample, key: u32): void {
  const settings = metropolis();
  const state = chain.sample();
  let current = borrowContributions();
  let proposal = borrowContributions();
  if (chain.status === ChainStatus.Running) point.startFrom(state, 0, key, 0);
  else point.startAtSeed(chain.seedStream, chain.seedIndex);
  evaluatePrimarySample(point, current);
  point.storeIn(state);
  chain.status = current.target > 0 ? ChainStatus.Running : ChainStatus.Unseeded;
  if (chain.status === ChainStatus.Unseeded) return;

  // Both samples are splatted, each by its probability of being the next (Veach 1997, section 11.3.3).
  let visits: f32 = 0;
  for (let step = 0; step < settings.steps && !shouldStop(); step++) {
    const u = independentPoint(key, step);
    const large = xOf(u) < settings.largeStep;
    point.startFrom(large ? 0 : state, settings.stepSize, key, step);
    evaluatePrimarySample(point, proposal);
    count(large ? Counter.LargeStepProposals : Counter.SmallStepProposals, 1);
    if (large && samplesAllPaths()) chain.addIndependentSample(proposal.target);
    const acceptance = min(1, (proposal.target / current.target) as f32);
    visits += 1 - acceptance;
    if (yOf(u) < acceptance) {
      count(large ? Counter.LargeStepAcceptances : Counter.SmallStepAcceptances, 1);
      current.splat(visits);
      visits = acceptance;
      const spare = current;
      current = proposal;
      proposal = spare;
      point.storeIn(state);
    } else {
      proposal.splat(acceptance);
    }
  }
  current.splat(visits);
  chain.steps += settings.steps as f64;
}
