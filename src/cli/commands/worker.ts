import { once } from 'node:events';
import { Command } from 'commander';
import { serveFarm } from '../../index.js';
import { onInterruption } from '../exit.js';
import { type Flags, withLogFlags } from '../flags.js';
import { Logger } from '../logger.js';
import { positive, whole } from '../parsers.js';

interface WorkerFlags extends Pick<Flags, 'threads' | 'verbose' | 'quiet'> {
  readonly farm: string;
  readonly cache?: number;
}

async function run({ farm, threads, cache, ...flags }: WorkerFlags): Promise<void> {
  const log = new Logger(flags);
  const signal = onInterruption();
  const worker = await serveFarm(farm, { threads, cache, onNote: (line) => log.info(line) });
  if (!signal.aborted) await once(signal, 'abort');
  await worker.close();
  signal.throwIfAborted();
}

export const workerCommand = withLogFlags(
  new Command('worker')
    .description('join a render farm as a worker, until interrupted')
    .requiredOption('--farm <URL>', 'the farm’s Redis, as redis://HOST:PORT')
    .option('--threads <N>', 'the number of threads; 0 uses all cores, and -N leaves N free', whole)
    .option('--cache <MiB>', 'memory for scenes and assets that are kept for later work (default: 4096)', positive),
).action(run);
