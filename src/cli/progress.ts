import type { SingleBar } from 'cli-progress';
import type { Progress, WorkerRate } from '../index.js';
import { counted, type Logger, printable } from './logger.js';

const SECONDS_BETWEEN_LINES = 2;
const WORKERS_NAMED = 6;

export function clockTime(seconds: number): string {
  if (seconds < 60) return `${seconds.toFixed(seconds < 10 ? 1 : 0)}s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 60 ? `${minutes}m ${Math.floor(seconds % 60)}s` : `${Math.floor(minutes / 60)}h ${minutes % 60}m`;
}

export function rate(samplesPerSecond: number): string {
  const [divisor, prefix] = samplesPerSecond >= 1e6 ? [1e6, 'M'] : [1e3, 'k'];
  return `${(samplesPerSecond / divisor).toFixed(1)}${prefix} samples/s`;
}

/** The fastest few by name. */
function describeWorkers(workers: readonly WorkerRate[]): string {
  const named = workers
    .toSorted((a, b) => b.samplesPerSecond - a.samplesPerSecond)
    .slice(0, WORKERS_NAMED)
    .map(({ name, samplesPerSecond }) => `${printable(name)} ${rate(samplesPerSecond)}`);
  const more = workers.length > named.length ? ', …' : '';
  return `; ${counted(workers.length, 'worker')}: ${named.join(', ')}${more}`;
}

function describe({ spp, rounds, samplesPerSecond, secondsLeft, workers }: Progress): string {
  const left = secondsLeft === undefined ? '' : `, ${clockTime(secondsLeft)} left`;
  return `round ${rounds + 1}, ${Math.floor(spp)} spp, ${rate(samplesPerSecond)}${left}${workers?.length ? describeWorkers(workers) : ''}`;
}

export interface ProgressDisplay {
  update(progress: Progress): void;
  stop(): void;
}

function asBar(bar: SingleBar): ProgressDisplay {
  return {
    update(progress): void {
      const share = progress.seconds / (progress.seconds + (progress.secondsLeft ?? Infinity));
      if (bar.isActive) bar.update(share, { text: describe(progress) });
      else bar.start(1, share, { text: describe(progress) });
    },
    stop: () => bar.stop(),
  };
}

/** Lines come ever more rarely, so that a night's log stays short. */
function asLines(log: Logger): ProgressDisplay {
  let last = 0;
  return {
    update(progress): void {
      if (Math.abs(progress.seconds - last) < Math.max(SECONDS_BETWEEN_LINES, progress.seconds / 20)) return;
      last = progress.seconds;
      log.info(describe(progress));
    },
    stop: () => {},
  };
}

/** A bar on a terminal, and plain lines anywhere else. */
export async function showProgress(log: Logger): Promise<ProgressDisplay> {
  if (log.flags.quiet || !process.stderr.isTTY) return asLines(log);
  const { SingleBar, Presets } = await import('cli-progress');
  const style = { format: '{bar} {text}', barsize: 24, clearOnComplete: true, gracefulExit: false, linewrap: true };
  return asBar(new SingleBar(style, Presets.shades_classic));
}
