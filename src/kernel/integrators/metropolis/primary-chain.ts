// A Markov chain in primary sample space (Kelemen et al. 2002).
import { min } from '../../math/scalar';
import { xOf, yOf } from '../../math/vector';
import { shouldStop } from '../../records/task';
import { independentPoint } from '../../sampling/independent';
import { Counter, count } from '../../work/counters';
import { Chain, ChainStatus, metropolis } from './contract';
import { borrowContributions } from './contributions';
import { evaluateSample, takesWholeSamples } from './evaluate';
import { ChainUse, keyOf, PrimarySample } from './primary-sample';

/** One pass. `key` addresses its random numbers. */
export function advancePrimaryChain(chain: Chain, sample: PrimarySample, key: u32): void {
  const settings = metropolis();
  const state = chain.sample();
  let current = borrowContributions();
  let proposal = borrowContributions();
  if (chain.status === ChainStatus.Running) sample.startFrom(state, 0, key, 0);
  else sample.startFresh(keyOf(ChainUse.Seed, chain.seedStream), chain.seedIndex);
  evaluateSample(sample, current);
  sample.storeIn(state);
  chain.status = current.worth > 0 ? ChainStatus.Running : ChainStatus.Dormant;
  if (chain.status === ChainStatus.Dormant) return;

  // Both samples are shown, each by its chance of being the next (Veach 1997, section 11.3.3).
  let visits: f32 = 0;
  for (let step = 0; step < settings.steps && !shouldStop(); step++) {
    const u = independentPoint(key, step);
    const large = xOf(u) < settings.largeStep;
    sample.startFrom(large ? 0 : state, settings.stepSize, key, step);
    evaluateSample(sample, proposal);
    count(large ? Counter.LargeStepProposals : Counter.SmallStepProposals, 1);
    if (large && takesWholeSamples()) chain.measure(proposal.worth);
    const acceptance = min(1, (proposal.worth / current.worth) as f32);
    visits += 1 - acceptance;
    if (yOf(u) < acceptance) {
      count(large ? Counter.LargeStepAcceptances : Counter.SmallStepAcceptances, 1);
      current.show(visits);
      visits = acceptance;
      const spare = current;
      current = proposal;
      proposal = spare;
      sample.storeIn(state);
    } else {
      proposal.show(acceptance);
    }
  }
  current.show(visits);
  chain.steps += settings.steps as f64;
}
