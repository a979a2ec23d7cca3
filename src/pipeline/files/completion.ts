import type { Warn } from '../../domain/errors.js';
import { type Target, targetOf } from '../../formats/files/target.js';

/** How far a picture has got. A `partial` one was stopped in its first pass, and an `interim` one has rounds to come. */
export type Completion = 'partial' | 'interim' | 'final';

function existing(file: string): Target | undefined {
  try {
    const target = targetOf(file);
    return target.stats && target;
  } catch {
    // The write itself will report what is wrong with the path.
    return undefined;
  }
}

/** Whether writing to this path would take the place of a file. */
export const wouldReplace = (file: string): boolean => existing(file)?.isStream === false;

/** A partial picture replaces no file. A pipe cannot take a picture back, so it gets only the last. */
export function mayWrite(file: string, completion: Completion, warn: Warn): boolean {
  if (completion === 'interim') return !existing(file)?.isStream;
  if (completion === 'final' || !wouldReplace(file)) return true;
  warn({ file, message: 'is left as it was, since the first pass was not finished' });
  return false;
}
