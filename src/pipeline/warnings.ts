import { type Warn, withoutRepeats } from '../domain/errors.js';

/** The warnings of one render. */
export interface Warnings {
  /** Passes a warning on, unless it has been heard before. */
  readonly warn: Warn;
  /** Each warning so far, as one line. */
  readonly lines: ReadonlySet<string>;
}

export function gatherWarnings(onWarning?: Warn): Warnings {
  const lines = new Set<string>();
  return { warn: withoutRepeats(onWarning, lines), lines };
}
