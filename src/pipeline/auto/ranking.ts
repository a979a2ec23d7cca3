import type { CandidateName } from '../../domain/scene/integrator.js';
import { lostLightOf } from './lost-light.js';
import { noiseOf, scaleOf } from './noise.js';
import type { Measurement } from './trial.js';

/** Errors are predicted for a render of this many rays a pixel, which is about a thousand samples of `path`. */
export const RENDER_COST = 6000;
/** Another integrator must beat `path` by this factor: the pilot is noisy, and `path` has the fewest limits. */
const PATH_ADVANTAGE = 1.15;

/** What the pilot expects of a candidate in a whole render, as relMSE. */
export interface Standing {
  readonly type: CandidateName;
  readonly noise: number;
  /** Of light that it does not find. */
  readonly loss: number;
  /** What it is ranked by. Less is better. */
  readonly score: number;
}

/** The best first. One that has warned is left out, though it still shows what light there is. */
export function ranked(measurements: ReadonlyMap<CandidateName, Measurement>): Standing[] {
  const pairs = Array.from(measurements.values(), ({ frames }) => frames);
  const scale = scaleOf(pairs);
  const losses = lostLightOf(pairs, scale);
  const standings = [...measurements].flatMap(([type, { frames, cost, convergence, warns }], index) => {
    const noise = noiseOf(frames, scale) * (cost / RENDER_COST) ** convergence;
    const loss = losses[index];
    return warns && type !== 'path'
      ? []
      : { type, noise, loss, score: (noise + loss) / (type === 'path' ? PATH_ADVANTAGE : 1) };
  });
  return standings.sort((a, b) => a.score - b.score);
}
