import type { Warn } from '../../domain/errors.js';
import type { Aov } from '../../domain/frame.js';
import type { FrameRequest } from '../../domain/frame-span.js';
import type { Film, Filter, Sampler } from '../../domain/scene/film.js';
import type { IntegratorName } from '../../domain/scene/integrator.js';
import type { SceneInput } from '../../domain/scene/scene.js';

/** Options that change the scene itself. Each beats the scene file, which beats the default. */
export interface SceneOptions {
  /** Width and height of the film, in pixels. */
  readonly size?: readonly [number, number];
  /** x, y, width and height of the window to render. */
  readonly crop?: readonly [number, number, number, number];
  /** The algorithm, or `auto` to have a pilot choose one; by default `path`. */
  readonly integrator?: IntegratorName;
  /** Most segments in a path: 1 shows emitters only, 2 is direct light, −1 is no limit. */
  readonly maxDepth?: number;
  /** Where random numbers come from; by default `sobol`. */
  readonly sampler?: Sampler['type'];
  /** The pixel filter; by default `tent`. */
  readonly filter?: Filter['type'];
  /** Another seed gives other noise. From 0, the default, to 2³² − 1. */
  readonly seed?: number;
  /** Stop sampling each pixel once its estimated relative error is below this; `true` for the scene's threshold or 0.02. */
  readonly adaptive?: number | boolean;
  /** Further layers of the frame and of EXR files. */
  readonly aovs?: Film['aovs'];
  /** Hide the sky, but keep its light, and give the picture alpha. */
  readonly transparent?: boolean;
  /** The share of a frame, from 0 to 1, for which the shutter is open. What moves meanwhile is blurred. */
  readonly shutter?: number;
  /** An environment map, or `daylight` for the sun and sky, in place of the scene's skies. */
  readonly env?: string;
  /** If false, there is no ground: neither the studio's under a model, nor a scene's own. */
  readonly ground?: boolean;
  /** Whether a model file gets the studio. By default it does unless its own lamps light it, or it is given a sky. */
  readonly studio?: boolean;
  /** The axis along which a model file stands; by default `z` for STL, and `y` for most others. */
  readonly up?: 'x' | 'y' | 'z' | '-x' | '-y' | '-z';
  /** Any fields of the native scene, by path: `{ 'camera.fov': 30, 'shapes[0].radius': 2 }`. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** A quarter of the width and height and half the samples, written to `*.preview.*`. */
  readonly preview?: boolean;

  /** Samples a pixel in all, a resumed checkpoint's included. Any stop option replaces all the scene's stop rules. */
  readonly spp?: number;
  /** Rounds in all. */
  readonly rounds?: number;
  /** Samples a pixel in one round. */
  readonly roundSpp?: number;
  /** Seconds from the first ray after which to stop, dropping the unfinished pass. */
  readonly time?: number;
  /** Minutes to go on for at least, before finishing the round. */
  readonly timed?: number;
  /** Stop when the estimated relative error is below this. */
  readonly noise?: number;

  /** The folder in which the files of a scene given as a value are found; by default the working folder. */
  readonly baseDir?: string;
  /** Values for the `$` parameters of a Mitsuba scene, or a glTF file's `time`, `animation`, `camera` and `scene`. */
  readonly parameters?: Readonly<Record<string, string>>;
  /** Layers that later steps will ask for. With `motion` among them, an animated scene is loaded with its motion. */
  readonly needs?: readonly Aov[];
  /** Set by `animate` for each of its loads. A `decodeScene` stage of your own must pass it on. */
  readonly frame?: FrameRequest;
  /** Hears each warning as it arises. They are also in the statistics. */
  readonly onWarning?: Warn;
  /** Ends the work at once, and the signal's reason is thrown. */
  readonly signal?: AbortSignal;
}

/** The path of a scene, a model or a bundle; or a native scene as a value. */
export type SceneSource = string | SceneInput;

/** The options that are plain data, and so can go to another thread, out of those of a whole render. */
export function plainOptions(options: SceneOptions): SceneOptions {
  const { size, crop, integrator, maxDepth, sampler, filter, seed, adaptive, aovs, env, set, preview } = options;
  const { spp, rounds, roundSpp, time, timed, noise, baseDir, parameters, ground, studio, up } = options;
  const { transparent, shutter, needs, frame } = options;
  const picture = {
    needs,
    frame,
    transparent,
    shutter,
    size,
    crop,
    integrator,
    maxDepth,
    sampler,
    filter,
    seed,
    adaptive,
    aovs,
    env,
    set,
    preview,
  };
  const plain = { ...picture, spp, rounds, roundSpp, time, timed, noise, baseDir, parameters, ground, studio, up };
  return plain satisfies Record<Exclude<keyof SceneOptions, 'onWarning' | 'signal'>, unknown>;
}
