import type { Reserve } from '../../../domain/files.js';
import type { Container, Path } from './container.js';

export const MIB = 2 ** 20;

/** Filling this much of the memory that is counted here takes about as long as reading one byte of a mesh. */
const MEMORY_PER_BYTE = 4;

/** Memory that one part of a file calls for. */
export interface Need {
  readonly path: Path;
  readonly bytes: number;
  /** What takes the memory, as the subject of a sentence in the plural, such as "its 12 triangles". */
  readonly cause: string;
}

/** Adds up the memory that a file calls for, before it is allocated, and refuses the file at its limit. */
export class Budget {
  private spent = 0;
  private readonly shared = new Set<string>();

  /** `limit` is in bytes, and `reason` says in an error where it comes from. */
  constructor(
    private readonly limit: number,
    private readonly reason: string,
    private readonly fail: Container['fail'],
    private readonly reserve: Reserve,
  ) {}

  spend({ path, bytes, cause }: Need): void {
    this.spent += bytes;
    if (this.spent <= this.limit) {
      this.reserve(bytes / MEMORY_PER_BYTE);
      return;
    }
    const [needed, limit] = [Math.ceil(this.spent / MIB), Math.floor(this.limit / MIB)];
    this.fail(
      path,
      `${cause} bring the memory needed to ${needed} MiB, and the limit ${this.reason} is ${limit} MiB; ` +
        'for a file that you trust, --define memory=MIB raises it',
    );
  }

  /** For data that is made once, however many use it. */
  spendOnce(needs: readonly Need[]): void {
    for (const need of needs) {
      const key = need.path.join();
      if (!this.shared.has(key)) this.spend(need);
      this.shared.add(key);
    }
  }

  /** A budget that goes on from what this one has spent, such as for one frame. */
  fork(reserve: Reserve): Budget {
    const fork = new Budget(this.limit, this.reason, this.fail, reserve);
    fork.spent = this.spent;
    return fork;
  }
}
