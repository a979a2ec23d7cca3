import { concatMap, type MonoTypeOperatorFunction } from 'rxjs';
import { messageOf } from '../domain/errors.js';
import { lazily } from '../domain/lazily.js';
import { secondsSince } from '../runtime/clock.js';
import type { Round } from './round.js';
import type { PlanContext } from './step.js';

/** How often a sink may write. */
export interface Budget {
  /** The largest share of the render's time that it may take. */
  readonly share: number;
  /** Stands in for the seconds that a write takes, until one has been timed. */
  readonly firstCost: number;
}

/**
 * Writes a picture's rounds as often as its budget allows, and always the last one, also if the render fails.
 * Only a subscriber that leaves goes without it.
 */
export function sink(
  { scope, failures, warnings }: PlanContext,
  { share, firstCost }: Budget,
  write: (round: Round) => Promise<Round>,
): MonoTypeOperatorFunction<Round> {
  let [spent, lastCost] = [0, firstCost];
  let skipped: Round | undefined;

  // Deferred at the first round, so that it runs before the release of any lock that was taken to start the picture.
  const deferLastWrite = lazily(() =>
    scope.defer(async (failure) => {
      if (!skipped || scope.left.aborted) return;
      await write(skipped).catch((error) => {
        if (failure === undefined) throw error;
        warnings.warn({ message: messageOf(error) });
      });
    }),
  );

  return concatMap(async (round) => {
    deferLastWrite();
    skipped = round.final || spent + lastCost <= share * round.stats.renderSeconds ? undefined : round;
    if (skipped) return round;
    const start = performance.now();
    const written = await scope.waitFor(write(round)).catch((error) => void failures.push(error));
    lastCost = secondsSince(start);
    spent += lastCost;
    return written ?? round;
  });
}
