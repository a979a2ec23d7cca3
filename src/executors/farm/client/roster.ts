import { RenderError, type Warn } from '../../../domain/errors.js';
import { secondsSince } from '../../../runtime/clock.js';
import type { WorkerRate } from '../../executor.js';
import { type Notice, VERSION } from '../wire/protocol.js';

// Times are counted in beats of the client's own timer, about one a second, so that a client that was busy or
// suspended does not take its own deafness for the workers' silence.
const SILENT_BEATS = 5;
const WARNING_BEATS = 2;
const FIRST_WAIT_BEATS = 15;
const LATER_WAIT_BEATS = 300;

interface Member {
  readonly threads: number;
  silence: number;
  samples: number;
  /** `performance.now()` from which its samples count. */
  since: number;
}

/** Who is serving the farm, and how long to wait when nobody is. */
export class Roster {
  private readonly members = new Map<string, Member>();
  private otherVersion: string | undefined;
  private everServed = false;
  private emptyBeats = 0;

  constructor(
    private readonly shown: string,
    private readonly warn: Warn,
    private readonly wait?: number,
  ) {}

  hear(notice: Notice): void {
    if (notice.type === 'gone') this.members.delete(notice.worker);
    if (notice.type !== 'here') return;
    const { worker, version, threads } = notice;
    if (version === VERSION) {
      const known = this.members.get(worker) ?? { threads, samples: 0, since: performance.now() };
      this.members.set(worker, { ...known, silence: 0 });
      this.everServed = true;
    } else {
      this.otherVersion = `worker ${worker} refuses this render: its kernel version is ${version} and this one is ${VERSION}`;
      this.warn({ message: this.otherVersion });
    }
  }

  /** Forgets the silent. While the render is `waiting` for nobody it warns, and in the end throws. */
  beat(waiting: boolean, connected: boolean): void {
    for (const [name, member] of this.members) if (++member.silence > SILENT_BEATS) this.members.delete(name);
    this.emptyBeats = waiting && !(connected && this.members.size > 0) ? this.emptyBeats + 1 : 0;
    const lack = connected ? `the farm at ${this.shown} has no worker` : `Redis at ${this.shown} does not answer`;
    const limit = this.wait ?? (this.everServed ? LATER_WAIT_BEATS : FIRST_WAIT_BEATS);
    if (this.emptyBeats >= limit) {
      const advice = this.otherVersion ?? `start one with lumenflow worker --farm ${this.shown}`;
      throw new RenderError(`${lack}, after ${limit} s${connected ? `; ${advice}` : ''}`);
    }
    if (this.emptyBeats === WARNING_BEATS) this.warn({ message: `${lack}; waiting for up to ${limit} s` });
  }

  get size(): number {
    return this.members.size;
  }

  threads(): number {
    return [...this.members.values()].reduce((sum, { threads }) => sum + threads, 0);
  }

  credit(worker: string, samples: number): void {
    const member = this.members.get(worker);
    if (member) member.samples += samples;
  }

  /** Rates count from here: from a picture's first ray. */
  resetRates(): void {
    for (const member of this.members.values()) Object.assign(member, { samples: 0, since: performance.now() });
  }

  rates(): WorkerRate[] {
    return [...this.members].map(([name, { threads, samples, since }]) => ({
      name,
      threads,
      samplesPerSecond: samples / Math.max(secondsSince(since), 1e-6),
    }));
  }
}
