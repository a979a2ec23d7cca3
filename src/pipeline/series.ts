import type { Observable } from 'rxjs';
import type { LoadedScene } from '../domain/assets.js';
import type { Aov } from '../domain/frame.js';
import { windowOf } from '../domain/tiles.js';
import type { Workers } from '../executors/executor.js';
import { threadCount } from '../executors/pool.js';
import type { World } from '../stages/build-bvh/build-bvh.js';
import { resized } from '../stages/decode-scene/overrides.js';
import { WorldSeries } from '../stages/world-series.js';
import { seriesChooser } from './auto/choose.js';
import type { RenderOptions } from './options.js';
import { type PipeOptions, renderPipe } from './render-pipe.js';
import type { Round } from './round.js';
import type { Step } from './step.js';
import type { Warnings } from './warnings.js';

export interface RenderNext {
  /** The rounds of one more scene, whose frames have the layers `needs`. One stream must end before the next starts. */
  (loaded: LoadedScene, needs: readonly Aov[], options: PipeOptions): Observable<Round>;
  /** `auto` chooses once for a series: by this scene, or else by the first that is rendered. */
  chooseBy(loaded: LoadedScene): Promise<unknown>;
}

/** Renders one scene after another on the same workers, and builds again only what has changed. `signal` ends a build. */
export function renderSeries(
  workers: Workers,
  { warn, lines }: Warnings,
  { stages, signal, threads, onIntegrator }: RenderOptions,
): RenderNext {
  const worlds = new WorldSeries(stages?.buildBvh, warn, threadCount(threads));
  const choose = seriesChooser({ workers, threads, signal, onIntegrator });
  async function nextWorld(loaded: LoadedScene): Promise<World> {
    const world = await worlds.next(loaded, signal);
    if (world.loaded.scene.integrator.type !== 'auto') return world;
    return { ...world, loaded: { ...world.loaded, scene: await choose(world) } };
  }
  const renderNext = (loaded: LoadedScene, needs: readonly Aov[], options: PipeOptions): Observable<Round> => {
    const isCutShort = (): boolean => Boolean(options.signal?.aborted || options.until?.aborted);
    const recording: Step = Object.assign((rounds: Observable<Round>) => rounds, { needs });
    return renderPipe(() => nextWorld(loaded), {
      ...options,
      workers,
      // The caller post-processes the frames that it keeps.
      stages: { ...stages, postProcess: undefined },
      firstSteps: [...(options.firstSteps ?? []), recording],
      // A picture that is cut short is dropped, so its warnings are too.
      warnings: { lines, warn: (problem) => (isCutShort() ? undefined : warn(problem)) },
    });
  };
  return Object.assign(renderNext, { chooseBy: nextWorld });
}

/** The same picture in no more than about so many pixels. */
export function thumbnailOf(loaded: LoadedScene, maxPixels: number, spp: number): LoadedScene {
  const { film } = loaded.scene;
  const { x, y, width, height } = windowOf(film);
  const shrink = Math.max(1, Math.sqrt((width * height) / maxPixels));
  const [left, top] = [x, y].map((pixels) => Math.floor(pixels / shrink));
  const [across, down] = [width, height].map((pixels) => Math.max(1, Math.floor(pixels / shrink)));
  const size = [Math.ceil(film.width / shrink), Math.ceil(film.height / shrink)] as const;
  return {
    ...loaded,
    scene: { ...loaded.scene, film: resized(film, { size, crop: [left, top, across, down] }), stop: { spp } },
  };
}
