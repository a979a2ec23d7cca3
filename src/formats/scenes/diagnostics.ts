import { isRight } from 'fp-ts/lib/Either.js';
import { type Checked, type CheckedTask, problemsOf, unless } from '../../domain/checked.js';
import type { Place, Problem, Warn } from '../../domain/errors.js';
import { oncePerMessage } from '../../domain/errors.js';
import type { SceneInput } from '../../domain/scene/scene.js';
import type { ImportedScene } from './importer.js';

/** What an importer notes as it goes: the faults in its input, and where each part of its output came from. */
export class Diagnostics {
  private readonly problems: Problem[] = [];
  private readonly origins = new WeakMap<object, Place>();
  private readonly warnOnce: Warn;

  constructor(warn: Warn) {
    this.warnOnce = oncePerMessage(warn);
  }

  /** Notes a fault and goes on, so that the user hears of all of them at once. */
  fail(place: Place, message: string): undefined {
    this.problems.push({ ...place, message });
    return undefined;
  }

  /** Each message is given once, at the first place to which it applies. */
  warn(place: Place, message: string): void {
    this.warnOnce({ ...place, message });
  }

  /** Reads another file. Its faults join ours; one that names no file is put at `place`. */
  async gather<T>(place: Place, reading: CheckedTask<T>): Promise<T | undefined> {
    const result = await reading();
    for (const problem of problemsOf(result)) this.problems.push(problem.file ? problem : { ...place, ...problem });
    return isRight(result) ? result.right : undefined;
  }

  /** Remembers that a part of the native scene was made from what stands at `place`. */
  trace<T extends object>(place: Place, part: T): T {
    this.origins.set(part, place);
    return part;
  }

  /** The faults that were noted; or, if there are none, the scene with the means to find the origin of its fields. */
  close(scene: SceneInput, embedded?: ImportedScene['embedded']): Checked<ImportedScene> {
    const placeOf = (path: readonly string[]): Place | undefined => {
      let part: unknown = scene;
      let place: Place | undefined;
      for (const key of path) {
        part = (part as Record<string, unknown>)[key];
        if (typeof part !== 'object' || part === null) break;
        place = this.origins.get(part) ?? place;
      }
      return place;
    };
    return unless(this.problems.toSorted(byPosition), { scene, embedded, placeOf });
  }
}

function byPosition(a: Problem, b: Problem): number {
  return (a.file ?? '').localeCompare(b.file ?? '') || (a.line ?? 0) - (b.line ?? 0);
}
