import type { Observable } from 'rxjs';
import type { LoadedScene } from '../domain/assets.js';
import type { Aov } from '../domain/frame.js';
import { windowOf } from '../domain/tiles.js';
import type { Workers } from '../executors/executor.js';
import { resized } from '../stages/decode-scene/overrides.js';
import { WorldSeries } from '../stages/world-series.js';
import type { RenderOptions } from './options.js';
import { type PipeOptions, renderPipe } from './render-pipe.js';
import type { Round } from './round.js';
import type { Step } from './step.js';
import type { Warnings } from './warnings.js';

/** The rounds of one more scene, whose frames have the layers `needs`. One stream must end before the next starts. */
export type RenderNext = (loaded: LoadedScene, needs: readonly Aov[], options: PipeOptions) => Observable<Round>;

/** Renders one scene after another on the same workers, and builds again only what has changed. `signal` ends a build. */
export function renderSeries(
  workers: Workers,
  { warn, lines }: Warnings,
  { stages, signal }: RenderOptions,
): RenderNext {
  const worlds = new WorldSeries(stages?.buildBvh, warn);
  return (loaded, needs, options) => {
    const isCutShort = (): boolean => Boolean(options.signal?.aborted || options.until?.aborted);
    const recording: Step = Object.assign((rounds: Observable<Round>) => rounds, { needs });
    return renderPipe(() => worlds.next(loaded, signal), {
      ...options,
      workers,
      // The caller post-processes the frames that it keeps.
      stages: { ...stages, postProcess: undefined },
      firstSteps: [...(options.firstSteps ?? []), recording],
      // A picture that is cut short is dropped, so its warnings are too.
      warnings: { lines, warn: (problem) => (isCutShort() ? undefined : warn(problem)) },
    });
  };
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
