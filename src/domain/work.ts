/** What flows between the stages of a render. All of it is plain data that survives `structuredClone`. */
import type { Camera } from './scene/camera.js';
import type { Film, Sampler } from './scene/film.js';
import type { Integrator } from './scene/integrator.js';

/** Pixels of the film, from its top left corner. */
export interface Rectangle {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** One picture to be made of a scene: with the scene, everything that decides its bits. */
export interface Job {
  /** The scene's, or one that frames its shapes if it has none. */
  readonly camera: Camera;
  /** The size, the window, the filter and the AOVs to record. */
  readonly film: Film;
  /** The kind of random numbers, and their seed. */
  readonly sampler: Sampler;
  /** The algorithm, with its defaults filled in. */
  readonly integrator: Integrator;
  /** Whether albedo, normal and depth are recorded. It does not change the colour. */
  readonly guides: boolean;
}

/** A tile's running sums, pixel by pixel and row by row. */
export interface TileSums {
  readonly pixels: Float64Array;
  readonly guides?: Float64Array;
}

export type Counters = Readonly<Record<string, number>>;

/** All that a render has found so far, and so the whole of a checkpoint. */
export interface RenderState {
  /** Finished passes. A pass is one sample a pixel. */
  readonly passes: number;
  /** By tile, row by row; undefined before a tile's first sample. */
  readonly tiles: readonly (TileSums | undefined)[];
  /** RGB sums of the light that came from elsewhere than a pixel's own rays; further layers follow the picture. */
  readonly splats?: Float64Array;
  /** The integrator's own, by name: photons, Markov chains, what it has learnt. */
  readonly memory: Readonly<Record<string, Uint8Array>>;
  /** Totals over all passes, by name, such as `rays`. */
  readonly counters: Counters;
}

/** A piece of work for one thread. Its result depends on the scene, the job, its batch's `shared` and itself alone. */
export interface WorkUnit {
  /** Its place in its batch. */
  readonly index: number;
  /** The kernel's `TaskKind`. */
  readonly task: number;
  /** The index of its first sample in each pixel, from 0. */
  readonly firstPass: number;
  /** How many passes in a row it works on. */
  readonly passCount: number;
  /** For work on pixels: which, and the sums to carry on from. */
  readonly tile?: Rectangle & { readonly index: number; readonly sums?: TileSums };
  /** For other work: which particles or chains. */
  readonly range?: { readonly first: number; readonly count: number };
  /** Kernel records for this unit alone, such as the Markov chains to carry on. */
  readonly input?: Uint8Array;
  /** Set if its payload is its input, as the kernel has changed it. */
  readonly returnsInput?: boolean;
  /** Set if it splats: it then works pass by pass, so that splats can be summed in the order of the passes. */
  readonly splats?: boolean;
}

/** Units that can run side by side. */
export interface Batch {
  /** In the order in which their results are summed, whatever order they finish in. */
  readonly units: readonly WorkUnit[];
  /** Passes that are finished once it is folded in; 0 for a batch that prepares one, such as by shooting photons. */
  readonly passes: number;
  /** Read by every unit. */
  readonly shared?: Uint8Array;
}

/** What a unit found. */
export interface Delta {
  /** The unit's. */
  readonly index: number;
  /** False if it was asked to stop early. */
  readonly complete: boolean;
  /** The tile's new sums. */
  readonly sums?: TileSums;
  /** For each pass, the kernel's `Splat` records. */
  readonly splats?: readonly Uint8Array[];
  /** Kernel records for the integrator to keep, such as photons or the next state of its chains. */
  readonly payload?: Uint8Array;
  /** What this unit alone counted, to be added to the state's. */
  readonly counters: Counters;
}

/** The state before the first pass, for any job. */
export const EMPTY_STATE: RenderState = { passes: 0, tiles: [], memory: {}, counters: {} };

export function addCounters(a: Counters, b: Counters): Counters {
  const total = { ...a };
  for (const [name, amount] of Object.entries(b)) total[name] = (total[name] ?? 0) + amount;
  return total;
}
