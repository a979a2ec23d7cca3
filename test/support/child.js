import { once } from 'node:events';

/** Collects what a child process prints. `ended` and `stop` give `{ code, stdout, stderr }`. */
export function watch(child) {
  const streams = { stdout: '', stderr: '' };
  for (const name of Object.keys(streams)) {
    child[name].on('data', (chunk) => {
      streams[name] += chunk;
    });
  }
  const ended = once(child, 'close').then(([code]) => ({ code, ...streams }));
  return {
    ended,
    output: () => streams.stdout + streams.stderr,
    hasEnded: () => child.exitCode !== null || child.signalCode !== null,
    stop(signal = 'SIGKILL') {
      child.kill(signal);
      return ended;
    },
  };
}
