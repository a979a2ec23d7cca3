// Work on a batch's `shared` that must be done once before it is read, such as sorting photons. The threads that come to
// read it divide the jobs among themselves. No job's result depends on who does it.
import { shouldStop } from '../records/task';

/** How often a thread that waits asks whether to stop. */
const WAIT_NANOSECONDS: i64 = 1_000_000;

/** The progress of jobs that are numbered from 0. The host leaves it at 0. */
@unmanaged
export class SharedJobs {
  claimed: i32;
  finished: i32;

  private finishedAddress(): usize {
    return changetype<usize>(this) + offsetof<SharedJobs>('finished');
  }

  haveFinished(count: i32): bool {
    return atomic.load<i32>(this.finishedAddress()) >= count;
  }

  /** The next job below `end`, which the caller must do and `finish` even if it is asked to stop; −1 if none is left. */
  claimBelow(end: i32): i32 {
    const address = changetype<usize>(this);
    for (let job = atomic.load<i32>(address); job < end; job = atomic.load<i32>(address)) {
      if (atomic.cmpxchg<i32>(address, job, job + 1) === job) return job;
    }
    return -1;
  }

  finish(): void {
    atomic.add<i32>(this.finishedAddress(), 1);
    atomic.notify(this.finishedAddress(), -1);
  }

  /** Waits until `count` jobs have finished. False if the unit has to stop first. */
  waitFor(count: i32): bool {
    const address = this.finishedAddress();
    for (let finished = atomic.load<i32>(address); finished < count; finished = atomic.load<i32>(address)) {
      if (shouldStop()) return false;
      atomic.wait<i32>(address, finished, WAIT_NANOSECONDS);
    }
    return true;
  }
}
