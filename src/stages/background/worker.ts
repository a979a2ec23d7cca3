// What the background thread runs. Anything but bad input is left uncaught, and so reaches the caller as its error.
import { type MessagePort, parentPort } from 'node:worker_threads';
import { catching } from '../../domain/checked.js';
import type { Problem } from '../../domain/errors.js';
import { receivePieces, sendPieces } from '../../runtime/pieces.js';
import { JOBS, type JobName } from './jobs.js';

export interface JobRequest {
  readonly name: JobName;
  readonly input: MessagePort;
}

/** Any number of warnings, and then the result, with the memory that the thread holds by then. */
export type JobReport = { readonly warning: Problem } | { readonly result: MessagePort; readonly heldBytes: number };

const caller = parentPort as MessagePort;
const warn = (warning: Problem): void => caller.postMessage({ warning } satisfies JobReport);

caller.on('message', async ({ name, input }: JobRequest) => {
  const run = catching<unknown>(async () => JOBS[name](await receivePieces<never>(input), warn));
  const result = await sendPieces(await run());
  const { heapTotal, arrayBuffers } = process.memoryUsage();
  caller.postMessage({ result, heldBytes: heapTotal + arrayBuffers } satisfies JobReport, [result]);
});
