// Which candidates the pilot tries, and for how long. Every step follows from what the steps before it measured.
import type { CandidateName } from '../../domain/scene/integrator.js';
import { choiceOf, type IntegratorChoice } from './choice.js';
import { ranked, type Standing } from './ranking.js';
import type { Measurement } from './trial.js';

/** Brings a candidate's trial up to a cost for each seed, in rays. */
export type Measure = (type: CandidateName, budget: number) => Promise<Measurement>;

const FIRST_BUDGET = 2 ** 18;
/** Candidates go on to each budget if they are within that factor of the best, and no more than so many. */
const LATER_STAGES = [
  { budget: 2 ** 20, within: 2.5, most: 4 },
  { budget: 2 ** 21, within: 1.5, most: 3 },
];

/** The predicted relMSE below which `guided` has nothing to learn that would repay its cost, and likewise for `mlt`. */
const GUIDED_NOISE = 1e-4;
const MLT_NOISE = 1e-3;

type ScoreOf = (type: CandidateName) => number;

/**
 * In the order in which they are tried, with when each is worth it. `vcm` comes early because it finds all light, and
 * what it gains hints at what the others that start paths at the lights would.
 */
const ORDER: readonly [CandidateName, (scoreOf: ScoreOf, best: number) => boolean][] = [
  ['path', () => true],
  ['vcm', () => true],
  ['bdpt', (scoreOf, best) => scoreOf('vcm') < 5 * best],
  ['guided', (scoreOf, best) => best > GUIDED_NOISE || scoreOf('path') > best],
  ['light', (scoreOf, best) => scoreOf('bdpt') < 1.5 * best],
  ['sppm', (scoreOf, best) => scoreOf('vcm') < 3 * best],
  ['mlt', (_, best) => best > MLT_NOISE],
];

const times = (ratio: number): string => `${Number(ratio.toPrecision(2))} times`;

function causeOf([best, next]: readonly Standing[], path: Standing | undefined): string {
  const errorOf = ({ noise, loss }: Standing): number => noise + loss;
  if (!next || errorOf(next) === 0) return 'a pilot render found nothing for another integrator to improve';
  const rival = path && path !== best ? path : next;
  if (rival.loss > rival.noise) return `in a pilot render it found light that ${rival.type} missed`;
  const ratio = errorOf(rival) / errorOf(best);
  if (ratio < 1.15 || ratio === Infinity) return 'in a pilot render no other was clearly more efficient';
  return `in a pilot render it was about ${times(ratio)} as efficient as ${rival.type}${rival === path ? '' : ', the next best'}`;
}

export class Pilot {
  private readonly measurements = new Map<CandidateName, Measurement>();
  private standings: Standing[] = [];

  constructor(
    private readonly candidates: readonly CandidateName[],
    private readonly measure: Measure,
  ) {}

  /** The best so far. */
  leader(): CandidateName {
    return this.standings[0]?.type ?? this.candidates[0];
  }

  async run(): Promise<IntegratorChoice> {
    // Nothing is known against one that could not be tried.
    const scoreOf: ScoreOf = (type) =>
      this.candidates.includes(type) ? (this.standingOf(type)?.score ?? Infinity) : 0;
    for (const [type, isWorthIt] of ORDER) {
      if (this.candidates.includes(type) && isWorthIt(scoreOf, scoreOf(this.leader())))
        await this.try(type, FIRST_BUDGET);
    }
    for (const { budget, within, most } of LATER_STAGES) {
      const close = this.standings.filter(({ score }) => score < within * this.standings[0].score).slice(0, most);
      const path = this.standingOf('path');
      // It splits its noisy pixels only after some passes, so the first budget may have shown nothing of that gain.
      if (budget === LATER_STAGES[0].budget && path && !close.includes(path) && path.loss < this.standings[0].score)
        close.push(path);
      if (close.length > 1) for (const { type } of close) await this.try(type, budget);
    }
    return choiceOf(this.leader(), causeOf(this.standings, this.standingOf('path')));
  }

  private standingOf(type: CandidateName): Standing | undefined {
    return this.standings.find((each) => each.type === type);
  }

  private async try(type: CandidateName, budget: number): Promise<void> {
    this.measurements.set(type, await this.measure(type, budget));
    this.standings = ranked(this.measurements);
  }
}
