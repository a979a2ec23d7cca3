import { Observable } from 'rxjs';
import type { SceneSource } from './stages/decode-scene/options.js';
import type { AnimateOptions, AnimationFrame, Series } from './video/options.js';

/**
 * An animation as a stream of frames: of an orbit, of the scene's keyframes or glTF animation, or of a series of scenes
 * or `cameras`. It starts when subscribed to or iterated over, and leaving stops it.
 *
 * A frame is rendered only once the outputs, the `sinks` and the body of a `for await` loop are done with the one
 * before. A subscriber cannot make it wait, so slow work belongs in one of those.
 *
 * ```ts
 * for await (const { index } of animate('model.glb', { orbit: true, outputs: ['turn.mp4'] })) console.log(index);
 * ```
 */
export function animate(
  source: SceneSource | Series<SceneSource>,
  options: AnimateOptions = {},
): Observable<AnimationFrame> & AsyncIterable<AnimationFrame> {
  async function* frames(ending = new AbortController()): AsyncGenerator<AnimationFrame> {
    const { framesOf } = await import('./video/frames.js');
    yield* framesOf(source, options, options.signal ? AbortSignal.any([options.signal, ending.signal]) : ending.signal);
  }
  const stream = new Observable<AnimationFrame>((subscriber) => {
    const ending = new AbortController();
    const pump = async (): Promise<void> => {
      for await (const frame of frames(ending)) subscriber.next(frame);
    };
    pump().then(
      () => subscriber.complete(),
      (error) => subscriber.error(error),
    );
    return () => ending.abort();
  });
  return Object.assign(stream, { [Symbol.asyncIterator]: () => frames() });
}
