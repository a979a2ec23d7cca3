// `pssmlt`, `mmlt` and `mlt` are one integrator with different kinds of chain.

import { hashPair } from '../../math/random';
import { borrowSlice, mark, release } from '../../memory/scratch';
import { CameraSample } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { shouldStop, task } from '../../records/task';
import { draw } from '../../sampling/sampler';
import { Channel, emitBytes } from '../../work/output';
import { windowPixels } from '../particles/numbering';
import { tracePath } from '../path/path';
import { Chain, ChainStatus } from './chain';
import { borrowContributions, Contributions } from './contributions';
import { evaluateAllPaths, evaluatePrimarySample } from './evaluate';
import { cellAt, ImportanceGrid, targetOf } from './film-domain';
import { advancePathChain } from './mlt/chain';
import { borrowChainPath } from './mlt/path';
import { samplePath } from './mlt/regrow';
import { advancePrimaryChain } from './primary-chain';
import { borrowPrimarySample, ChainUse, keyOf, PrimarySample } from './primary-sample';
import { ChainKind, Metropolis, metropolis } from './settings';

/** The first two are for start-up. */
export const enum ChainTask {
  SurveyFilm = 1,
  WeighSeeds = 2,
  AdvanceChains = 3,
}

/** A chain takes this many steps for each independent sample that it adds to the mean of the target function. */
const STEPS_PER_SAMPLE = 64;
/** An unseeded chain spends this many of its steps on each candidate for a seed. */
const STEPS_PER_CANDIDATE = 8;

/** Sends the target function of independent samples, summed for each cell of the importance map, as doubles. */
function surveyFilm(): void {
  const cellCount = ImportanceGrid.Side * ImportanceGrid.Side;
  const cells = borrowSlice<f64>(cellCount);
  for (let cell = 0; cell < cellCount; cell++) cells.set(cell, 0);
  const point = borrowPrimarySample();
  const found = borrowContributions();
  // The samples that made the map are correlated with it, so the survey that follows takes others.
  const key = keyOf(ChainUse.Survey, task.sharedBytes === 0 ? 0 : 1);
  for (let index = task.first; index < task.first + task.count && !shouldStop(); index++) {
    point.startIndependent(key, index);
    evaluateAllPaths(point, found);
    for (let held = 0; held < found.heldCount; held++) {
      const sample = found.at(held);
      if (sample.weight === 0) continue;
      const cell = cellAt(sample.filmX, sample.filmY);
      cells.set(cell, cells.get(cell) + sample.weight * targetOf(sample.filmX, sample.filmY, sample.radiance));
    }
  }
  const bytes = (cellCount as usize) * sizeof<f64>();
  memory.copy(emitBytes(Channel.Payload, bytes), changetype<usize>(cells), bytes);
}

/** The target function over the pdf of a candidate for a seed. */
function seedWeight(point: PrimarySample, found: Contributions, stream: u32, index: u32): f64 {
  point.startAtSeed(stream, index);
  if (metropolis().chainKind !== ChainKind.PathSpace) {
    evaluatePrimarySample(point, found);
    return found.target;
  }
  const start = mark();
  const weight = samplePath(borrowChainPath(), draw(point.connection), point.camera, point.light);
  release(start);
  return weight / (windowPixels() as f64);
}

/** Sends the weight of each candidate for a seed, as a float. */
function weighSeeds(): void {
  const point = borrowPrimarySample();
  const found = borrowContributions();
  for (let index = task.first; index < task.first + task.count && !shouldStop(); index++) {
    const weight = seedWeight(point, found, 0, index) as f32;
    store<f32>(emitBytes(Channel.Payload, sizeof<f32>()), weight < Infinity ? weight : 0);
  }
}

/** Looks for light that start-up has missed. */
function searchForSeed(chain: Chain, id: i32, point: PrimarySample, found: Contributions): void {
  chain.seedStream = id + 1;
  for (let step = 0; step < metropolis().steps && !shouldStop(); step += STEPS_PER_CANDIDATE) {
    if (seedWeight(point, found, chain.seedStream, ++chain.seedIndex) > 0) {
      chain.status = ChainStatus.Seeded;
      return;
    }
  }
}

function advanceChain(chain: Chain, id: i32, pass: i32, point: PrimarySample, found: Contributions): void {
  const settings = metropolis();
  const key = hashPair(keyOf(ChainUse.Step, id), pass);
  for (let step = 0; step < settings.steps && !shouldStop(); step += STEPS_PER_SAMPLE) {
    point.startIndependent(~key, step);
    evaluateAllPaths(point, found);
    chain.addIndependentSample(found.target);
  }
  if (chain.status === ChainStatus.Unseeded) searchForSeed(chain, id, point, found);
  if (chain.status === ChainStatus.Unseeded) return;
  if (settings.chainKind === ChainKind.PathSpace) advancePathChain(chain, point, key);
  else advancePrimaryChain(chain, point, key);
}

/** Runs the unit's passes of each chain in its input. Nothing outlives a pass but that input. */
function advanceChains(): void {
  const point = borrowPrimarySample();
  const found = borrowContributions();
  const start = mark();
  for (let index = 0; index < task.count; index++) {
    const chain = changetype<Chain>(task.input + (index as usize) * metropolis().chainBytes);
    for (let pass = task.firstPass; pass < task.firstPass + task.passCount && !shouldStop(); pass++) {
      advanceChain(chain, task.first + index, pass, point, found);
      release(start);
    }
  }
}

export function runMetropolisTask(_settings: Metropolis): void {
  if (task.kind === ChainTask.SurveyFilm) surveyFilm();
  else if (task.kind === ChainTask.WeighSeeds) weighSeeds();
  else advanceChains();
}

/** Finds the light that the chains leave to the path tracer. */
export function traceMetropolis(settings: Metropolis, sample: CameraSample, sampler: Sampler): void {
  tracePath(settings.direct, sample, sampler);
}
