// The farm's two entry points. The rest of it is imported late, so that a local render never loads Redis's client.

import { clamp } from '../../domain/clamp.js';
import { decodeOrThrow } from '../../domain/codec/decode.js';
import { positive } from '../../domain/codec/leaves.js';
import { pixelCount } from '../../domain/tiles.js';
import type { Workers } from '../executor.js';
import { threadCount } from '../pool.js';
import { parseAddress } from './address.js';
import type { FarmClient } from './client/client.js';
import type { FarmOptions, FarmWorker, WorkerOptions } from './options.js';

/** Every pixel's sums travel back once a batch, so a larger film gets longer batches to repay that. */
const BATCH_SECONDS = { min: 5, max: 30, perMegapixel: 8 };
const DEFAULT_CACHE_MIB = 4096;

function checkPositive(field: string, value: number | undefined): void {
  if (value !== undefined) decodeOrThrow(positive, value, { placeOf: () => ({ field }) });
}

/** The workers of the farm at a `redis://` URL, in place of `localPool`. Close them when done. */
export function farmPool(url: string, options: FarmOptions = {}): Workers {
  const address = parseAddress(url);
  checkPositive('farmWait', options.farmWait);
  let opening: Promise<FarmClient> | undefined;
  let client: FarmClient | undefined;
  const open = async (): Promise<FarmClient> => {
    opening ??= import('./client/client.js').then(({ FarmClient }) => FarmClient.open(address, options));
    client = await opening;
    return client;
  };
  return {
    connect: async () => void (await open()),
    executorFor: async (world, job) => (await open()).executorFor(world, job),
    batchSeconds({ film }): number {
      const { min, max, perMegapixel } = BATCH_SECONDS;
      return clamp((perMegapixel * pixelCount(film)) / 1e6, min, max);
    },
    rates: () => client?.rates() ?? [],
    close: async () => (await opening?.catch(() => undefined))?.close(),
  };
}

/**
 * Serves the farm at a `redis://` URL until closed. Resolves once it is taking work.
 *
 * ```ts
 * const worker = await serveFarm('redis://farm.example:6379', { threads: 8 });
 * ```
 */
export async function serveFarm(url: string, options: WorkerOptions = {}): Promise<FarmWorker> {
  const { threads, cache = DEFAULT_CACHE_MIB, onNote = () => {} } = options;
  checkPositive('cache', cache);
  const settings = { address: parseAddress(url), threads: threadCount(threads), cacheBytes: cache * 2 ** 20 };
  const { serve } = await import('./worker/serve.js');
  return serve(settings, onNote);
}
