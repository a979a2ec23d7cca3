import { concatMap } from 'rxjs';
import type { Warn } from '../../domain/errors.js';
import { checkWritable, writeAtomically } from '../../formats/write-atomically.js';
import { type Completion, mayWrite } from '../files/completion.js';
import type { FilePlan } from '../files/file-plan.js';
import { planned } from '../publisher.js';
import type { Step } from '../step.js';

export function planStats(file: string, plan: FilePlan): Promise<void> {
  plan.writes(file, { role: 'the statistics' });
  return checkWritable(file);
}

export async function saveStats(file: string, stats: object, completion: Completion, warn: Warn): Promise<void> {
  if (mayWrite(file, completion, warn)) await writeAtomically(file, Buffer.from(`${JSON.stringify(stats, null, 2)}\n`));
}

/** Writes the statistics of a picture's final round to a file, as JSON. */
export function writeStats(name: string): Step {
  return planned(async ({ picture, files, failures, scope, warnings }) => {
    const file = picture.callerFile(name);
    await planStats(file, files);
    return {
      operator: concatMap(async (round) => {
        if (round.final && failures.length === 0)
          await scope.waitFor(saveStats(file, round.stats, round.completion, warnings.warn));
        return round;
      }),
    };
  });
}
