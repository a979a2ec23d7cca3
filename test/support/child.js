import { once } from 'node:events';

/** Collects what a child process says. `ended` and `stop` give `{ code, stdout, stderr }`. */
export function watch(child) {
  const output = { stdout: '', stderr: '' };
  for (const name of Object.keys(output)) {
    child[name].on('data', (chunk) => {
      output[name] += chunk;
    });
  }
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }));
  return {
    ended,
    said: () => output.stdout + output.stderr,
    hasEnded: () => child.exitCode !== null || child.signalCode !== null,
    stop(signal = 'SIGKILL') {
      child.kill(signal);
      return ended;
    },
  };
}
