// Whether stored work may be mixed with a render or with other stored work, and if not, why.
import { APPLIED, CORRECTIONS } from './corrections.js';
import { differences, type Fingerprint, PRECISION, SCENE_PARTS } from './fingerprint.js';

export interface Mismatch {
  /** Whether the stored work is from before a correction of its picture, which no change of settings can undo. */
  readonly isOutdated: boolean;
  /** Completes a sentence whose subject is the stored work. */
  readonly cause: string;
}

/** Undefined if the stored work fits. `other` says what it is otherwise, such as "of another render". */
export function mismatchOf(stored: Fingerprint, wanted: Fingerprint, other: string): Mismatch | undefined {
  const changed = differences(stored, wanted);
  const unknown = CORRECTIONS.filter(({ key }) => key in wanted && !(key in stored));
  const missed = unknown.filter(({ key }) => wanted[key] === APPLIED);
  if (missed.length > 0) {
    const isReadAnew = missed.some(({ changesScene }) => changesScene);
    const rest = changed.filter((name) => !(isReadAnew && (SCENE_PARTS.includes(name) || name === PRECISION)));
    const reasons = missed.map(({ reason }) => reason).join('; ');
    const also = rest.length > 0 ? `. It also differs in ${rest.join(', ')}` : '';
    const cause = `was made by an earlier version of Lumenflow, and this picture has been corrected since: ${reasons}`;
    return { isOutdated: true, cause: cause + also };
  }
  if (changed.length === 0) return undefined;
  const mayBeReadAnew = unknown.length > 0 && changed.some((name) => SCENE_PARTS.includes(name));
  const doubt = mayBeReadAnew
    ? '. An earlier version of Lumenflow made it, which may have read the scene differently'
    : '';
  return { isOutdated: false, cause: `is ${other}: it differs in ${changed.join(', ')}${doubt}` };
}
