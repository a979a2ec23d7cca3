// The work units of Metropolis light transport: two for start-up, and one for the chains.
import { hashPair } from '../../math/random';
import { Slice } from '../../memory/arrays';
import { borrowSlice, mark, release } from '../../memory/scratch';
import { shouldStop, task } from '../../records/task';
import { Channel, emitBytes } from '../../work/output';
import { Chain, ChainKind, ChainStatus, ImportanceGrid, metropolis } from './contract';
import { borrowContributions, Contributions } from './contributions';
import { evaluateSample, evaluateWhole } from './evaluate';
import { cellAt } from './film-domain';
import { advancePathChain } from './path-chain';
import { advancePrimaryChain } from './primary-chain';
import { borrowPrimarySample, ChainUse, keyOf, PrimarySample } from './primary-sample';

/** Sends the worth that independent samples bring to each cell of the importance map, as doubles. */
export function surveyFilm(): void {
  const cellCount = ImportanceGrid.Side * ImportanceGrid.Side;
  const cells = borrowSlice<f64>(cellCount);
  for (let cell = 0; cell < cellCount; cell++) cells.set(cell, 0);
  const sample = borrowPrimarySample();
  const found = borrowContributions();
  // The samples that made the map would be judged by their own luck.
  const key = keyOf(ChainUse.Survey, task.sharedBytes === 0 ? 0 : 1);
  for (let index = task.first; index < task.first + task.count && !shouldStop(); index++) {
    sample.startFresh(key, index);
    evaluateWhole(sample, found);
    for (let at = 0; at < found.count; at++) {
      const entry = found.entries.at(at);
      const cell = cellAt(entry.filmX, entry.filmY);
      cells.set(cell, cells.get(cell) + entry.worth);
    }
  }
  const bytes = (cellCount as usize) * sizeof<f64>();
  memory.copy(emitBytes(Channel.Payload, bytes), changetype<usize>(cells), bytes);
}

function worthOfSeed(sample: PrimarySample, found: Contributions, stream: u32, index: u32): f64 {
  sample.startFresh(keyOf(ChainUse.Seed, stream), index);
  evaluateSample(sample, found);
  return found.worth;
}

/** Sends the worth of each candidate for a seed, as a float. */
export function weighSeeds(): void {
  const sample = borrowPrimarySample();
  const found = borrowContributions();
  for (let index = task.first; index < task.first + task.count && !shouldStop(); index++) {
    const worth = worthOfSeed(sample, found, 0, index) as f32;
    changetype<Slice<f32>>(emitBytes(Channel.Payload, sizeof<f32>())).set(0, worth);
  }
}

/** Steps of a chain for each sample that it adds to the mean worth, and for each seed that a dormant one tries. */
const STEPS_PER_MEASURE = 64;
const STEPS_PER_SEARCH = 8;

/** Light that start-up missed may still be found. */
function searchForSeed(chain: Chain, id: i32, sample: PrimarySample, found: Contributions): void {
  chain.seedStream = id + 1;
  for (let step = 0; step < metropolis().steps && !shouldStop(); step += STEPS_PER_SEARCH) {
    if (worthOfSeed(sample, found, chain.seedStream, ++chain.seedIndex) > 0) {
      chain.status = ChainStatus.Seeded;
      return;
    }
  }
}

function advanceChain(chain: Chain, id: i32, sample: PrimarySample, found: Contributions): void {
  const settings = metropolis();
  const key = hashPair(keyOf(ChainUse.Step, id), task.firstPass);
  for (let step = 0; step < settings.steps && !shouldStop(); step += STEPS_PER_MEASURE) {
    sample.startFresh(~key, step);
    evaluateWhole(sample, found);
    chain.measure(found.worth);
  }
  if (chain.status === ChainStatus.Dormant) searchForSeed(chain, id, sample, found);
  if (chain.status === ChainStatus.Dormant) return;
  if (settings.chainKind === ChainKind.PathSpace) advancePathChain(chain, sample, key);
  else advancePrimaryChain(chain, sample, key);
}

/** One pass of each chain in the unit's input. Nothing outlives the pass but that input. */
export function advanceChains(): void {
  const sample = borrowPrimarySample();
  const found = borrowContributions();
  const start = mark();
  for (let index = 0; index < task.count && !shouldStop(); index++) {
    const chain = changetype<Chain>(task.input + (index as usize) * metropolis().chainBytes);
    advanceChain(chain, task.first + index, sample, found);
    release(start);
  }
}
