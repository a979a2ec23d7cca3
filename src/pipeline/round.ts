import { InputError } from '../domain/errors.js';
import type { Aov, Frame } from '../domain/frame.js';
import type { Scene } from '../domain/scene/scene.js';
import { pixelCount, windowOf } from '../domain/tiles.js';
import type { Job, RenderState } from '../domain/work.js';
import { scheduleOf } from '../integrators/table.js';
import type { World } from '../stages/build-bvh/build-bvh.js';
import type { Image } from '../stages/post-process/apply.js';
import type { Completion } from './files/completion.js';
import type { Picture } from './pictures.js';
import type { LoopStatus, Start } from './round-loop.js';
import type { Stats } from './stats.js';
import type { Warnings } from './warnings.js';

/** A render at the end of one of its rounds. */
export interface Round {
  /** Which of the scene's pictures, from 0. Most scenes have one. */
  readonly picture: number;
  /** Whether this is that picture's last round. */
  readonly final: boolean;
  /** Of this picture, from its start to the end of this round. */
  readonly stats: Stats;
  /** The image files that the picture goes to. At the final round, those that it was written to. */
  readonly files: readonly string[];
  /** The picture so far, after `exposure` and `post`. It is made when first asked for. */
  frame(): Promise<Frame>;

  /** The same before any post-processor. This and the fields below are for steps of your own. */
  unprocessed(): Promise<Frame>;
  /** The world that is being rendered. */
  readonly world: World;
  /** The scene, with this picture's settings. */
  readonly scene: Scene;
  /** With the world, all that decides the picture's bits. */
  readonly job: Job;
  /** All that has been found so far. */
  readonly state: RenderState;
  /** Stands in for the state in the picture when not even one pass was finished. */
  readonly preview?: RenderState;
  /** A `partial` picture was stopped in its first pass, and must replace no file. An `interim` one has rounds to come. */
  readonly completion: Completion;
  /** The layers that the frame has, or will have once it is reconstructed. */
  readonly aovs: readonly Aov[];
  /** What post-processors want saved, and no step has written yet. */
  readonly images: readonly Image[];
  /** The render's warnings, which a step may add to. */
  readonly warnings: Warnings;
}

/** What all rounds of a picture have in common. */
interface Render extends Pick<Round, 'world' | 'aovs' | 'warnings'>, Pick<Stats, 'loadSeconds' | 'pilotSeconds'> {
  readonly picture: Picture;
  readonly start: Start;
}

function statsOf(
  { world, start, loadSeconds, pilotSeconds, warnings }: Render,
  { state, rounds, seconds, noise }: LoopStatus,
): Stats {
  const { job } = start;
  const renderSeconds = seconds + (pilotSeconds ?? 0);
  const { rays = 0, droppedSamples = 0, ...counted } = state.counters;
  const { width, height } = windowOf(job.film);
  return {
    spp: state.passes,
    rounds,
    loadSeconds,
    renderSeconds,
    samplesPerSecond: ((state.passes - start.state.passes) * pixelCount(job.film)) / Math.max(renderSeconds, 1e-6),
    rays,
    droppedSamples,
    warnings: [...warnings.lines],
    width,
    height,
    integrator: job.integrator.type,
    ...(pilotSeconds !== undefined && { pilotSeconds }),
    triangles: world.triangles,
    noise,
    counters: { ...counted, ...scheduleOf(job).rates?.(counted) },
  };
}

async function noFrame(): Promise<never> {
  throw new InputError({ field: 'publish', message: 'a round has no frame until it has been through reconstruct()' });
}

export function roundOf(render: Render, status: LoopStatus): Round {
  const { world, picture, start, aovs, warnings } = render;
  const { state, preview, final } = status;
  return {
    picture: picture.index,
    final,
    stats: statsOf(render, status),
    files: [],
    frame: noFrame,
    unprocessed: noFrame,
    world,
    scene: picture.scene,
    job: start.job,
    state,
    preview,
    completion: state.passes === 0 ? 'partial' : final ? 'final' : 'interim',
    aovs,
    images: [],
    warnings,
  };
}
