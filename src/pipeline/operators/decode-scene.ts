import { type OperatorFunction, of } from 'rxjs';
import type { LoadedScene } from '../../domain/assets.js';
import { decodeScene as decode } from '../../stages/decode-scene/decode-scene.js';
import type { SceneOptions, SceneSource } from '../../stages/decode-scene/options.js';
import { anySignal, concatMapDelayError, scoped } from '../scope.js';

/** Reads each scene and all that it names, with the options applied. `stage` replaces the function that does so. */
export function decodeScene(options: SceneOptions = {}, stage = decode): OperatorFunction<SceneSource, LoadedScene> {
  return concatMapDelayError((source) =>
    scoped(async ({ left }) => of(await stage(source, { ...options, signal: anySignal(options.signal, left) }))),
  );
}
