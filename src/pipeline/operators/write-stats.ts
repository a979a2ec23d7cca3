import { concatMap } from 'rxjs';
import { checkWritable } from '../../formats/write-atomically.js';
import { saveStats } from '../files/stats.js';
import { planned } from '../publisher.js';
import type { Step } from '../step.js';

/** Writes the statistics of a picture's final round to a file, as JSON. */
export function writeStats(name: string): Step {
  return planned(async ({ picture, files, failures, scope, warnings }) => {
    const file = picture.callerFile(name);
    files.writes(file, { role: 'the statistics' });
    await checkWritable(file);
    return {
      operator: concatMap(async (round) => {
        if (round.final && failures.length === 0)
          await scope.waitFor(saveStats(file, round.stats, round.completion, warnings.warn));
        return round;
      }),
    };
  });
}
