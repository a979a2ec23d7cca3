import { type OperatorFunction, of } from 'rxjs';
import type { LoadedScene } from '../../domain/assets.js';
import { threadCount } from '../../executors/pool.js';
import type { World } from '../../stages/build-bvh/build-bvh.js';
import { buildBvhInBackground } from '../../stages/build-in-background.js';
import type { RenderOptions } from '../options.js';
import { anySignal, concatMapDelayError, scoped } from '../scope.js';
import type { Stages } from '../stages.js';

/** Builds each scene's world, a large one on another thread. `stage` replaces the function, and runs on this thread. */
export function buildBvh(
  { onWarning, signal, threads }: Pick<RenderOptions, 'onWarning' | 'signal' | 'threads'> = {},
  stage?: Stages['buildBvh'],
): OperatorFunction<LoadedScene, World> {
  return concatMapDelayError((loaded) =>
    scoped(async ({ left }) => {
      signal?.throwIfAborted();
      const count = threadCount(threads);
      if (stage) return of(stage(loaded, onWarning, undefined, count));
      return of(await buildBvhInBackground(loaded, onWarning, anySignal(signal, left), count));
    }),
  );
}
