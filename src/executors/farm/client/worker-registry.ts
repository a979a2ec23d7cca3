import { RenderError, type Warn } from '../../../domain/errors.js';
import { secondsSince } from '../../../runtime/clock.js';
import type { WorkerRate } from '../../executor.js';
import { type Notice, VERSION } from '../wire/protocol.js';

// Times are counted in heartbeats of the client's own timer, about one a second, so that a client that was busy or
// suspended does not conclude that the workers have gone silent.
const SILENT_BEATS = 5;
const WARNING_BEATS = 2;
const FIRST_WAIT_BEATS = 15;
const LATER_WAIT_BEATS = 300;

interface WorkerStatus {
  readonly threads: number;
  silence: number;
  samples: number;
  /** `performance.now()` from which its samples count. */
  since: number;
}

/** The workers that serve the farm, and how long to wait when there are none. */
export class WorkerRegistry {
  private readonly statuses = new Map<string, WorkerStatus>();
  private otherVersion: string | undefined;
  private everServed = false;
  private emptyBeats = 0;

  constructor(
    private readonly shown: string,
    private readonly warn: Warn,
    private readonly wait?: number,
  ) {}

  onNotice(notice: Notice): void {
    if (notice.type === 'gone') this.statuses.delete(notice.worker);
    if (notice.type !== 'here') return;
    const { worker, version, threads } = notice;
    if (version === VERSION) {
      const known = this.statuses.get(worker) ?? { threads, samples: 0, since: performance.now() };
      this.statuses.set(worker, { ...known, silence: 0 });
      this.everServed = true;
    } else {
      this.otherVersion = `worker ${worker} refuses this render: its kernel version is ${version} and this one is ${VERSION}`;
      this.warn({ message: this.otherVersion });
    }
  }

  /** Drops silent workers. If the render is `waiting` and none is left, it warns, and in the end throws. */
  beat(waiting: boolean, connected: boolean): void {
    for (const [name, status] of this.statuses) if (++status.silence > SILENT_BEATS) this.statuses.delete(name);
    this.emptyBeats = waiting && !(connected && this.statuses.size > 0) ? this.emptyBeats + 1 : 0;
    const cause = connected ? `the farm at ${this.shown} has no worker` : `Redis at ${this.shown} does not answer`;
    const limit = this.wait ?? (this.everServed ? LATER_WAIT_BEATS : FIRST_WAIT_BEATS);
    if (this.emptyBeats >= limit) {
      const advice = this.otherVersion ?? `start one with lumenflow worker --farm ${this.shown}`;
      throw new RenderError(`${cause}, after ${limit} s${connected ? `; ${advice}` : ''}`);
    }
    if (this.emptyBeats === WARNING_BEATS) this.warn({ message: `${cause}; waiting for up to ${limit} s` });
  }

  get size(): number {
    return this.statuses.size;
  }

  threads(): number {
    return [...this.statuses.values()].reduce((sum, { threads }) => sum + threads, 0);
  }

  credit(worker: string, samples: number): void {
    const status = this.statuses.get(worker);
    if (status) status.samples += samples;
  }

  /** Rates count from here: from a picture's first ray. */
  resetRates(): void {
    for (const status of this.statuses.values()) Object.assign(status, { samples: 0, since: performance.now() });
  }

  rates(): WorkerRate[] {
    return [...this.statuses].map(([name, { threads, samples, since }]) => ({
      name,
      threads,
      samplesPerSecond: samples / Math.max(secondsSince(since), 1e-6),
    }));
  }
}
