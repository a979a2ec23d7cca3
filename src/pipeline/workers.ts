import type { Warn } from '../domain/errors.js';
import type { Workers } from '../executors/executor.js';
import { farmPool } from '../executors/farm/index.js';
import { localPool } from '../executors/pool.js';
import type { WorkerChoice } from './options.js';
import type { Scope } from './scope.js';

/** The local threads or the farm, until the scope ends. A farm that cannot be reached is refused at once. */
export async function openWorkers(
  scope: Scope,
  { threads, farm, farmWait, signal }: WorkerChoice & { readonly signal?: AbortSignal },
  onWarning: Warn,
): Promise<Workers> {
  const workers = farm === undefined ? localPool(threads) : farmPool(farm, { farmWait, signal, onWarning });
  scope.defer(() => workers.close());
  await workers.connect?.();
  return workers;
}
