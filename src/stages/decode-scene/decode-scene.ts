import { isLeft } from 'fp-ts/lib/Either.js';
import type { LoadedScene } from '../../domain/assets.js';
import type { LoadCache } from '../../domain/load-cache.js';
import { loadScene } from './load-scene.js';
import type { SceneOptions, SceneSource } from './options.js';
import { applyOptions } from './overrides.js';

/**
 * Reads a scene and all that it names, with the options applied. Rejects with an `InputError` that lists every problem.
 * An animation passes a `cache`, so that its frames share the files that they have in common.
 */
export async function decodeScene(
  source: SceneSource,
  options: SceneOptions = {},
  cache?: LoadCache,
): Promise<LoadedScene> {
  const { baseDir, parameters, onWarning: warn = () => {} } = options;
  options.signal?.throwIfAborted();
  const result = await loadScene(source, {
    warn,
    baseDir,
    parameters,
    cache,
    edit: (scene) => applyOptions(scene, options),
  })();
  options.signal?.throwIfAborted();
  if (isLeft(result)) throw result.left;
  return result.right;
}
