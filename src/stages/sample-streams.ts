import { hasSettled, passesUntilTest } from '../domain/adaptive.js';
import { nextSurveyPass } from '../domain/allocation.js';
import type { Batch, Job, RenderState } from '../domain/work.js';
import { tileUnits } from '../integrators/schedule.js';
import { scheduleOf } from '../integrators/table.js';
import { lacksSurfaces, surfaceBatch } from './surfaces/batch.js';
import { surveyBatch } from './survey/survey.js';

/** The next work for a render: units that name their samples by stream and pass, and finish at most `maxPasses`. */
export function sampleStreams(job: Job, state: RenderState, maxPasses: number): Batch {
  if (lacksSurfaces(job, state)) return surfaceBatch(job);
  const untilSurvey = hasSettled(job, state) ? Infinity : nextSurveyPass(job, state) - state.passes;
  // A survey can triple the cost of a pass, so one is timed before a time limit puts a longer batch at stake.
  const affordable = state.allocation?.pass === state.passes ? 1 : maxPasses;
  const passes = Math.min(affordable, passesUntilTest(job, state), Math.max(1, untilSurvey));
  const batch = scheduleOf(job).batch?.(job, state, passes) ?? { units: tileUnits(job, state, passes), passes };
  // A survey waits for whatever prepares the pass, such as training, and reads what the pass would read.
  return untilSurvey <= 0 && batch.passes > 0 ? surveyBatch(job, state, batch.shared) : batch;
}
