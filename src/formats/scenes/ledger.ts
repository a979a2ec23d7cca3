import { InputError, type Place, type Problem, type Warn } from '../../domain/errors.js';
import type { SceneInput } from '../../domain/scene/scene.js';

/** What an importer notes as it goes: the faults in its input, and where each part of its output came from. */
export class Ledger {
  private readonly problems: Problem[] = [];
  private readonly origins = new WeakMap<object, Place>();
  private readonly warned = new Set<string>();

  constructor(private readonly onWarning: Warn) {}

  /** Notes a fault and goes on, so that the user hears of all of them at once. */
  fail(place: Place, message: string): undefined {
    this.problems.push({ ...place, message });
    return undefined;
  }

  /** Each message is given once, at the first place to which it applies. */
  warn(place: Place, message: string): void {
    if (!this.warned.has(message)) this.onWarning({ ...place, message });
    this.warned.add(message);
  }

  /** Waits for the reading of another file. Its faults join ours; one that names no file is put at `place`. */
  async attempt<T>(place: Place, reading: Promise<T>): Promise<T | undefined> {
    try {
      return await reading;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      for (const problem of error.problems) this.problems.push(problem.file ? problem : { ...place, ...problem });
      return undefined;
    }
  }

  /** Remembers that a part of the native scene was made from what stands at `place`. */
  trace<T extends object>(place: Place, part: T): T {
    this.origins.set(part, place);
    return part;
  }

  /** Throws if any fault was noted. Otherwise gives the scene with the means to find the origin of its fields. */
  close(scene: SceneInput): { scene: SceneInput; placeOf: (path: readonly string[]) => Place | undefined } {
    if (this.problems.length > 0) throw new InputError([...this.problems].sort(byPosition));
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
    return { scene, placeOf };
  }
}

function byPosition(a: Problem, b: Problem): number {
  return (a.file ?? '').localeCompare(b.file ?? '') || (a.line ?? 0) - (b.line ?? 0);
}
