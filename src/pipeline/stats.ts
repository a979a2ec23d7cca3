import type { Counters } from '../domain/work.js';

/** What `--stats` writes. */
export interface Stats {
  /** Samples a pixel, a resumed checkpoint's included, as are `rounds`, `rays` and `droppedSamples`. */
  readonly spp: number;
  /** Finished rounds. */
  readonly rounds: number;
  /** Up to the first ray. */
  readonly loadSeconds: number;
  /** From this run's first ray to its last. */
  readonly renderSeconds: number;
  /** This run's passes times the pixels, over `renderSeconds`. */
  readonly samplesPerSecond: number;
  /** Rays traced, shadow rays included. */
  readonly rays: number;
  /** Samples that were NaN or infinite, and were left out. */
  readonly droppedSamples: number;
  /** Each warning so far, as one line. */
  readonly warnings: readonly string[];
  /** In pixels, before post-processing; the window's if there is a crop. */
  readonly width: number;
  /** In pixels, as `width` is. */
  readonly height: number;
  /** The name of the one that rendered, as `--integrator` takes it. It is never `auto`. */
  readonly integrator: string;
  /** Under `auto`: how much of `renderSeconds` the pilot took. */
  readonly pilotSeconds?: number;
  /** Triangles stored. Those that instances share count once. */
  readonly triangles: number;
  /** The estimated relative error, when the render stops by it. */
  readonly noise?: number;
  /** Whatever else the integrator counts. */
  readonly counters: Counters;
}
