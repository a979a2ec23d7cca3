import type { LoadedScene } from '../domain/assets.js';
import type { Warn } from '../domain/errors.js';
import { buildBvh, type World } from './build-bvh/build-bvh.js';

/** `buildBvh`, which ends with the signal's reason when `signal` aborts. */
export async function buildBvhInBackground(loaded: LoadedScene, warn?: Warn, signal?: AbortSignal): Promise<World> {
  signal?.throwIfAborted();
  return buildBvh(loaded, warn);
}
