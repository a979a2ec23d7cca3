// The job runner has a thread of its own. Building a large scene blocks it for seconds, and on the main thread that
// would silence the heartbeat and lose the locks on the jobs.
import { workerData } from 'node:worker_threads';
import { InputError, messageOf } from '../../../domain/errors.js';
import type { FarmJob, Outcome } from '../wire/protocol.js';
import { JobRunner } from './job-runner.js';

/** An error would lose its class between threads, so it is passed as data. */
export type Report = { readonly status: Outcome['status'] } | { readonly failure: string; readonly badInput: boolean };

// Tinypool puts its own data first.
const runner = new JobRunner(workerData[1]);

export function run({ farmJob, jobId }: { readonly farmJob: FarmJob; readonly jobId: string }): Promise<Report> {
  return runner.run(farmJob, jobId).then(
    (status) => ({ status }),
    (error) => ({ failure: messageOf(error), badInput: error instanceof InputError }),
  );
}

export const stop = (batch: string): Promise<void> => runner.stop(batch);
