/** What flows between the stages of a render. All of it is plain data that survives `structuredClone`. */
import type { Camera } from './scene/camera.js';
import type { Film, Sampler } from './scene/film.js';
import type { Integrator } from './scene/integrator.js';
import type { Sums } from './sums.js';

/** Pixels of the film, from its top left corner. */
export interface Rectangle {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** An AOV that is found once, from the camera's rays alone. */
export type SurfaceAov = 'z' | 'position' | 'surface-normal' | 'uv' | 'motion' | 'id' | 'cryptomatte';

/** Layers that describe the surfaces which the camera sees first. */
export interface SurfaceLayers {
  /** Which, such as `z` and `id`. */
  readonly aovs: readonly SurfaceAov[];
  /** The names of the scene's objects, if `id` or `cryptomatte` is among them. */
  readonly objects: readonly string[];
  /** Those of its materials, likewise. */
  readonly materials: readonly string[];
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
  /** Whether a denoiser's features (albedo, normal and depth) are recorded. It does not change the colour. */
  readonly features: boolean;
  /** Set if any such layer is recorded. That does not change the colour either. */
  readonly surfaces?: SurfaceLayers;
  /** Whether the picture has a shadow catcher. */
  readonly catchesShadows?: boolean;
  /** The layers that add up to the picture, if any are recorded: `diffuse` to `emission`, then each `light_GROUP`. */
  readonly lightLayers?: readonly string[];
  /** The group of the sky that a shadow catcher shows in an opaque picture, unless that is the default one. */
  readonly backdropGroup?: string;
}

/** A tile's sums, by the name of their channel. Each channel goes row by row, then pixel by pixel. */
export type TileSums = Readonly<Record<string, Sums>>;

export type Counters = Readonly<Record<string, number>>;

/** How many samples the pixels take, as the latest survey decided. */
export interface Allocation {
  /** The survey came before the pass of this index. */
  readonly pass: number;
  /** A byte for each pixel of the window: how it splits or, with adaptive sampling, how many samples it needs. */
  readonly pixels: Uint8Array;
  /** Set if the first survey found that splitting would not pay. No pixel splits then, and no survey follows. */
  readonly isEven?: boolean;
}

/** All that a render has found so far, and so the whole of a checkpoint. */
export interface RenderState {
  /** Finished passes. A pass is one sample a pixel, or several in a pixel that splits. */
  readonly passes: number;
  /** By tile, row by row; undefined before a tile's first sample. */
  readonly tiles: readonly (TileSums | undefined)[];
  /** RGB sums of the light that came from elsewhere than a pixel's own rays; further layers follow the picture. */
  readonly splats?: Sums;
  /** The job's layers of the first surface, pixel by pixel, once they have been found. */
  readonly surfaces?: Uint32Array;
  /** Once there has been a survey. */
  readonly allocation?: Allocation;
  /** The integrator's own, by name: photons, Markov chains, what it has learnt. */
  readonly memory: Readonly<Record<string, Uint8Array>>;
  /** Totals over all passes, by name, such as `rays`. */
  readonly counters: Counters;
  /** If the render stops by its noise: the few earlier pictures from which that is estimated, the oldest first. */
  readonly snapshots?: readonly Snapshot[];
}

/** The picture as it was after an earlier pass. */
export interface Snapshot {
  /** Finished passes at that time. */
  readonly passes: number;
  /** Pixel by pixel: the count of samples, their variance, the colour and, if that holds a catcher's shadow, alpha. */
  readonly values: Float32Array;
}

/** A piece of work for one thread. Its result depends on the scene, the job, its batch's `shared` and itself alone. */
export interface WorkUnit {
  /** Its place in its batch. */
  readonly index: number;
  /** The kernel's `TaskKind`. */
  readonly task: number;
  /** The index of its first pass, from 0. */
  readonly firstPass: number;
  /** How many passes in a row it works on. */
  readonly passCount: number;
  /** For work on pixels: which. With adaptive sampling, `active` is 1 for each pixel that takes samples. */
  readonly tile?: Rectangle & { readonly index: number; readonly active?: Uint8Array };
  /** The tile's part of the state's `allocation`, if pixels split. */
  readonly splits?: Allocation;
  /** For other work: which particles or chains, or which of the window's pixels. */
  readonly range?: { readonly first: number; readonly count: number };
  /** Kernel records for this unit alone, such as the Markov chains to carry on. */
  readonly input?: Uint8Array;
  /** Set if its payload is its input, as the kernel has changed it. */
  readonly returnsInput?: boolean;
  /** Set if it may splat. */
  readonly splats?: boolean;
}

/** Units that can run side by side. */
export interface Batch {
  /** Each at the place that its `index` gives. */
  readonly units: readonly WorkUnit[];
  /** Passes that are finished once it is folded in; 0 for a batch that prepares one, such as by shooting photons. */
  readonly passes: number;
  /** Read by every unit. Pieces stand for their bytes in a row, and spare a copy. */
  readonly shared?: Uint8Array | readonly Uint8Array[];
}

/** What a unit's passes add to the state. It does not depend on what the film held before. */
export interface Delta {
  /** The unit's. */
  readonly index: number;
  /** False if it was asked to stop early. */
  readonly complete: boolean;
  /** The sums of the samples that it took in its tile. */
  readonly sums?: TileSums;
  /** The kernel's `Splat` records, in any order. */
  readonly splats?: Uint8Array;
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
