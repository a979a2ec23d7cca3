// However the process ends, it prints why.
export const FAILED = 1;
export const INTERRUPTED = 130;

let isExplained = false;

/** The command has done its work, or has said why not. */
export function markExplained(): void {
  isExplained = true;
}

/** Node exits silently when nothing is left that could settle a promise, and so does a module that calls `exit`. */
export function failOnSilentExit(): void {
  process.on('exit', () => {
    if (isExplained) return;
    console.error('error: the process ended before the command was done; its outputs may be out of date');
    process.exitCode = FAILED;
  });
}

export function watchStandardStreams(): void {
  // A reader of the progress that goes away is no reason to lose a render.
  process.stderr.on('error', () => {});
  // A reader that closes the pipe has had enough, but results that are lost in any other way are a failure.
  process.stdout.on('error', ({ code, message }: NodeJS.ErrnoException) => {
    if (code === 'EPIPE' || process.exitCode) return;
    console.error(`error: standard output cannot be written: ${message}`);
    process.exitCode = FAILED;
  });
}

/** The reason of the signal that `onInterruption` gives. */
export class Interruption extends Error {}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** A launcher such as npx passes Ctrl-C on, so one key press can arrive twice within this time. */
const ECHO_MS = 1000;

function exitAtOnce(): never {
  markExplained();
  console.error('interrupted');
  process.exit(INTERRUPTED);
}

/** Applies until a command has work to save. Unlike the signal's default action, an exit removes a half-written file. */
export function exitOnInterruption(): void {
  for (const name of SIGNALS) process.on(name, exitAtOnce);
}

/** Fires at the first Ctrl-C or request to end, so that work can be saved. A second one ends the process at once. */
export function onInterruption(): AbortSignal {
  const controller = new AbortController();
  let first = 0;
  const interrupt = (): void => {
    if (controller.signal.aborted && performance.now() - first > ECHO_MS) exitAtOnce();
    first ||= performance.now();
    controller.abort(new Interruption('interrupted'));
  };
  for (const name of SIGNALS) process.on(name, interrupt).off(name, exitAtOnce);
  return controller.signal;
}
