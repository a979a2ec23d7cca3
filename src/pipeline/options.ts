import type { SceneOptions } from '../stages/decode-scene/options.js';
import type { PostSpec } from '../stages/post-process/contract.js';
import type { IntegratorChoice } from './auto/choice.js';
import type { Progress } from './progress.js';
import type { Stages } from './stages.js';

/** Options that turn a finished picture into files. */
export interface OutputOptions {
  /** Files to write, each in the format of its extension. With any, the scene's own outputs are not written. */
  readonly outputs?: readonly string[];
  /** Write EXR files with 16-bit floats. */
  readonly half?: boolean;
  /** The bits of each channel in PNG files; by default 8. */
  readonly bitDepth?: 8 | 16;
  /** Run in order: a function, a built-in step, or either as the command line names it. */
  readonly post?: readonly PostSpec[];
  /** Multiplies the picture, before `post`. */
  readonly exposure?: number | 'auto';
  /** 0 or less means all cores less that many. The default is 0. */
  readonly threads?: number;
}

/** Where the units run. */
export interface WorkerChoice {
  /** 0 or less means all cores less that many. The default is 0. */
  readonly threads?: number;
  /** Run the rounds on the workers of the farm at this `redis://` URL. The picture is the same, bit for bit. */
  readonly farm?: string;
  /** Seconds to go on waiting while the farm has no worker or no Redis: by default 15 at the start, and 300 later. */
  readonly farmWait?: number;
}

/** Every flag of `lumenflow render`, and a few more for programs. With none, a render writes no file. */
export interface RenderOptions extends SceneOptions, OutputOptions, WorkerChoice {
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
  /** Hears which integrator `auto` has chosen, and why. */
  readonly onIntegrator?: (choice: IntegratorChoice) => void;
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
