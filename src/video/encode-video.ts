import { concatMap } from 'rxjs';
import { decodeOrThrow } from '../domain/codec/decode.js';
import type { Warn } from '../domain/errors.js';
import type { Frame } from '../domain/frame.js';
import { DEFAULT_FPS, frameRate } from '../domain/scene/animation.js';
import type { ToneCurve } from '../domain/scene/post.js';
import { opened, type Step } from '../pipeline/step.js';
import type { ByteStream, FrameSink } from './encoding/sink.js';
import { videoSink } from './encoding/video-sink.js';

/** The settings of `encodeVideo`. */
export interface VideoOptions {
  /** Frames a second; by default 25. */
  readonly fps?: number;
  /** The curve for 8-bit pictures; by default `srgb`. */
  readonly tonemap?: ToneCurve;
  /** An error that is this signal's reason leaves a playable video of the frames so far. Any other leaves none. */
  readonly signal?: AbortSignal;
  /** Hears each warning as it arises. */
  readonly onWarning?: Warn;
}

/** A round, an animation's frame, or anything else that has a picture. */
export interface Pictured {
  /** The picture to encode. */
  frame(): Promise<Frame>;
  /** If false, it is passed on and not encoded. */
  readonly final?: boolean;
  /** Its number, for messages; by default they are counted from 0. */
  readonly index?: number;
}

/** Writes each finished picture to a video file, to a stream as Y4M, or to a sink of your own, and passes it on. */
export function encodeVideo<T extends Pictured>(
  target: string | ByteStream | FrameSink,
  { fps = DEFAULT_FPS, tonemap = 'srgb', signal, onWarning: warn = () => {} }: VideoOptions = {},
): Step<T> {
  return opened(async (scope) => {
    decodeOrThrow(frameRate, fps, { placeOf: () => ({ field: 'fps' }) });
    const sink = typeof target === 'string' || 'on' in target ? videoSink(target) : target;
    await sink.open?.({ fps, tonemap, warn });
    scope.defer((failure) => sink.close?.(failure !== undefined && failure !== signal?.reason));
    let count = 0;
    const write = async (value: T): Promise<T> => {
      if (value.final !== false) await sink.write(await value.frame(), value.index ?? count++);
      return value;
    };
    return concatMap((value) => scope.waitFor(write(value)));
  });
}
