export const INTERRUPTED = 130;

/** The reason of the signal that `onInterruption` gives. */
export class Interruption extends Error {}

/** A launcher such as npx passes Ctrl-C on, so one key press can arrive twice within this time. */
const ECHO_MS = 1000;

/** Fires at the first Ctrl-C or request to end, so that work can be saved. A second one ends the process at once. */
export function onInterruption(): AbortSignal {
  const controller = new AbortController();
  let first = 0;
  const interrupt = (): void => {
    if (controller.signal.aborted && performance.now() - first > ECHO_MS) process.exit(INTERRUPTED);
    first ||= performance.now();
    controller.abort(new Interruption('interrupted'));
  };
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(name, interrupt);
  return controller.signal;
}
