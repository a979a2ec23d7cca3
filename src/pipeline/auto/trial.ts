// One candidate's part of a pilot: the same small picture from two seeds.
import { lastValueFrom, toArray } from 'rxjs';
import type { Frame } from '../../domain/frame.js';
import type { CandidateName, Integrator } from '../../domain/scene/integrator.js';
import { pixelCount } from '../../domain/tiles.js';
import { total } from '../../domain/total.js';
import { addCounters, type Counters, EMPTY_STATE, type Job } from '../../domain/work.js';
import type { Executor } from '../../executors/executor.js';
import { scheduleOf } from '../../integrators/table.js';
import { reconstruct } from '../../stages/reconstruct.js';
import { sampleStreams } from '../../stages/sample-streams.js';
import { splat } from '../../stages/splat.js';
import { costOf, type Work } from './cost.js';

/** They replace the render's own, so that renders of any seeds choose alike and can be merged. */
const SEEDS = [0x9e3779b9, 0x7f4a7c15];
/** Bounds the pilot of a window that has only a few pixels. */
const MAX_PASSES = 1024;
const MAX_PHOTON_CONVERGENCE = 0.8;
/** A render trains its guide on far more paths than a pilot does, and has more Markov chains to even out their blotches. */
const LATE_GAIN_CONVERGENCE = 1.07;

/** What a trial has found so far. */
export interface Measurement {
  readonly frames: readonly [Frame, Frame];
  /** Of one of the frames, in rays of `path` for each pixel, without what a render pays only once. */
  readonly cost: number;
  /** The squared error falls as the cost to the power of minus this. */
  readonly convergence: number;
  /** Whether the integrator has warned of something that it renders wrongly. */
  readonly warns: boolean;
}

/** The photons within the radius grow as the passes to the power α. They give only part of the light of `vcm`. */
function convergenceOf(integrator: Integrator): number {
  if (integrator.type === 'guided' || integrator.type === 'mlt') return LATE_GAIN_CONVERGENCE;
  if (!('alpha' in integrator)) return 1;
  // With a larger α the blur stays for longer, and two seeds do not show blur.
  const power = Math.min(integrator.alpha, MAX_PHOTON_CONVERGENCE);
  return integrator.type === 'vcm' ? (1 + power) / 2 : power;
}

class Run {
  state = EMPTY_STATE;
  /** Without those of training, surveys and start-up, which are a far larger share of a pilot than of a render. */
  private counters: Counters = {};

  constructor(
    private readonly costOf: (work: Omit<Work, 'triangles'>) => number,
    readonly job: Job,
    private readonly executor: Executor,
  ) {}

  async extendTo(passes: number, signal: AbortSignal): Promise<void> {
    const { job } = this;
    while (this.state.passes < passes) {
      const batch = sampleStreams(job, this.state, passes - this.state.passes);
      const deltas = await lastValueFrom(this.executor(batch, signal).pipe(toArray()));
      signal.throwIfAborted();
      this.state = splat(job, this.state, batch, deltas);
      // Photons are shot anew for each pass.
      const isPartOfPass = batch.passes > 0 || 'alpha' in job.integrator;
      if (isPartOfPass) this.counters = deltas.map(({ counters }) => counters).reduce(addCounters, this.counters);
    }
  }

  /** In rays of `path`. */
  cost(): number {
    const { samples = [] } = reconstruct(this.job, this.state, ['samples']);
    const { rays = 0, specularRays } = this.counters;
    return this.costOf({ rays, specularRays, samples: total(samples) });
  }
}

export class Trial {
  private passes = 1;

  private constructor(private readonly runs: readonly Run[]) {}

  static async open(
    type: CandidateName,
    job: Job,
    triangles: number,
    executorFor: (job: Job) => Promise<Executor>,
  ): Promise<Trial> {
    const runs: Run[] = [];
    for (const seed of SEEDS) {
      const seeded = { ...job, sampler: { ...job.sampler, seed } };
      runs.push(new Run((work) => costOf(type, { ...work, triangles }), seeded, await executorFor(seeded)));
    }
    return new Trial(runs);
  }

  /** Goes on until each seed has cost about `budget` rays. The passes double, as Sobol points are best in such runs. */
  async measure(budget: number, signal: AbortSignal): Promise<Measurement> {
    const { runs } = this;
    const [first, second] = runs;
    await first.extendTo(this.passes, signal);
    while (Math.SQRT2 * first.cost() < budget && this.passes < MAX_PASSES) {
      this.passes *= 2;
      await first.extendTo(this.passes, signal);
    }
    await second.extendTo(this.passes, signal);
    const { film, integrator } = first.job;
    const frameOf = ({ job, state }: Run): Frame => reconstruct(job, state);
    return {
      frames: [frameOf(first), frameOf(second)],
      cost: (first.cost() + second.cost()) / 2 / pixelCount(film),
      convergence: convergenceOf(integrator),
      warns: runs.some(({ job, state }) => scheduleOf(job).warnings?.(job, state).length),
    };
  }
}
