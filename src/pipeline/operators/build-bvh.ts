import { type OperatorFunction, of } from 'rxjs';
import type { LoadedScene } from '../../domain/assets.js';
import type { World } from '../../stages/build-bvh/build-bvh.js';
import { buildBvhInBackground } from '../../stages/build-in-background.js';
import type { SceneOptions } from '../../stages/decode-scene/options.js';
import { anySignal, concatMapDelayError, scoped } from '../scope.js';
import type { Stages } from '../stages.js';

/** Builds each scene's world, a large one on another thread. `stage` replaces the function, and runs on this thread. */
export function buildBvh(
  { onWarning, signal }: Pick<SceneOptions, 'onWarning' | 'signal'> = {},
  stage?: Stages['buildBvh'],
): OperatorFunction<LoadedScene, World> {
  return concatMapDelayError((loaded) =>
    scoped(async ({ left }) => {
      signal?.throwIfAborted();
      return of(stage?.(loaded, onWarning) ?? (await buildBvhInBackground(loaded, onWarning, anySignal(signal, left))));
    }),
  );
}
