import type { Warn } from '../domain/errors.js';
import type { Film, Filter, Sampler } from '../domain/scene/film.js';
import type { IntegratorName } from '../domain/scene/integrator.js';
import type { PostSpec } from '../stages/post-process/contract.js';
import type { Progress } from './progress.js';
import type { Stages } from './stages.js';

/** Options that change the scene itself. Each beats the scene file, which beats the default. */
export interface SceneOptions {
  /** Width and height of the film, in pixels. */
  readonly size?: readonly [number, number];
  /** x, y, width and height of the window to render. */
  readonly crop?: readonly [number, number, number, number];
  /** The algorithm; by default `path`. */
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
  /** An environment map, in place of the scene's skies. */
  readonly env?: string;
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
  /** Hears each warning as it arises. They are also in the statistics. */
  readonly onWarning?: Warn;
}

/** Options that turn a finished picture into files. */
export interface OutputOptions {
  /** Files to write, each in the format of its extension. With any, the scene's own outputs are not written. */
  readonly outputs?: readonly string[];
  /** Write EXR files with 16-bit floats. */
  readonly half?: boolean;
  /** Run in order: a function, a built-in step, or either as the command line names it. */
  readonly post?: readonly PostSpec[];
  /** Multiplies the picture, before `post`. */
  readonly exposure?: number | 'auto';
  /** 0 or less means all cores less that many. The default is 0. */
  readonly threads?: number;
}

/** Every flag of `lumenflow render`, and a few more for programs. With none, a render writes no file. */
export interface RenderOptions extends SceneOptions, OutputOptions {
  /** Write the scene's own outputs, into this folder. */
  readonly outputDir?: string;
  /** Save the state here as rounds end. If the file holds this render already, go on from it; if another, refuse. */
  readonly checkpoint?: string;
  /** Says that going on from `checkpoint` is meant. That is also the default. */
  readonly resume?: boolean;
  /** Start over, replacing whatever `checkpoint` holds. */
  readonly restart?: boolean;
  /** Hears how many samples a pixel the checkpoint holds. With `resume`, it hears 0 if there is none yet. */
  readonly onResume?: (checkpoint: string, spp: number) => void;
  /** Run the rounds on the workers of the farm at this `redis://` URL. The picture is the same, bit for bit. */
  readonly farm?: string;
  /** Seconds to go on waiting while the farm has no worker or no Redis: by default 15 at the start, and 300 later. */
  readonly farmWait?: number;
  /** Write the statistics here, as JSON. */
  readonly stats?: string;
  /** Ends the render: the checkpoint and outputs are saved, and then the signal's reason is thrown. */
  readonly signal?: AbortSignal;
  /** Called many times a round. */
  readonly onProgress?: (progress: Progress) => void;
  /** Show the render on a live page, on this port of loopback; `true` or 0 takes any free one. */
  readonly view?: boolean | number;
  /** Hears the live page's address, once it can be opened. */
  readonly onView?: (url: string) => void;
  /** Your own versions of any stages. */
  readonly stages?: Partial<Stages>;
}
