import { concatMap, defer, ignoreElements, Observable, Subject, startWith, take } from 'rxjs';
import { anySignal } from '../pipeline/scope.js';
import type { Step } from '../pipeline/step.js';
import type { SceneSource } from '../stages/decode-scene/options.js';
import type { AnimateOptions, AnimationFrame } from './options.js';
import { type Series, valuesOf } from './series.js';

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
  // Leaving is an interruption, so that the video and the checkpoint are finished as after Ctrl-C.
  const run = (leaving: AbortSignal, lastStep?: Step<AnimationFrame>): Observable<AnimationFrame> =>
    defer(() => import('./animation.js')).pipe(
      concatMap(({ animation }) =>
        animation(source, { ...options, signal: anySignal(options.signal, leaving) }, lastStep),
      ),
    );

  async function* iterate(): AsyncGenerator<AnimationFrame> {
    const leaving = new AbortController();
    const asked = new Subject<void>();
    const waitForLoop: Step<AnimationFrame> = concatMap((frame) =>
      asked.pipe(take(1), ignoreElements(), startWith(frame)),
    );
    const frames = valuesOf(run(leaving.signal, waitForLoop));
    try {
      for (let next = await frames.next(); !next.done; next = await frames.next()) {
        yield next.value;
        asked.next();
      }
    } finally {
      leaving.abort();
      asked.complete();
      await frames.next().catch((error) => (error === leaving.signal.reason ? undefined : Promise.reject(error)));
    }
  }

  const stream = new Observable<AnimationFrame>((subscriber) => {
    const leaving = new AbortController();
    // Not the subscriber itself, whose leaving would unsubscribe from the animation too.
    run(leaving.signal).subscribe({
      next: (frame) => subscriber.next(frame),
      error: (error) => subscriber.error(error),
      complete: () => subscriber.complete(),
    });
    return () => leaving.abort();
  });
  return Object.assign(stream, { [Symbol.asyncIterator]: iterate });
}
