import { defer, type Observable } from 'rxjs';
import type { LoadedScene } from '../domain/assets.js';
import type { Aov } from '../domain/frame.js';
import type { Workers } from '../executors/executor.js';
import { WorldSeries } from '../stages/world-series.js';
import { type PipeOptions, renderWorld } from './render-pipe.js';
import type { Round } from './round.js';
import { anySignal } from './scope.js';
import type { Step } from './step.js';
import { silentOnAbort, type Warnings } from './warnings.js';

/** The rounds of one more scene, whose frames have the layers `needs`. One stream must end before the next starts. */
export type RenderNext = (loaded: LoadedScene, needs: readonly Aov[], options: PipeOptions) => Observable<Round>;

/** Renders one scene after another on the same workers, and builds again only what has changed. `signal` ends a build. */
export function renderSeries({
  signal,
  ...shared
}: Pick<PipeOptions, 'stages' | 'signal'> & { workers: Workers; warnings: Warnings }): RenderNext {
  const worlds = new WorldSeries(shared.stages?.buildBvh, shared.warnings.warn);
  return (loaded, needs, options) => {
    const warnings = silentOnAbort(shared.warnings, anySignal(options.signal, options.until));
    const needing: Step = Object.assign((rounds: Observable<Round>) => rounds, { needs });
    return defer(() => worlds.next(loaded, signal)).pipe(renderWorld({ ...options, ...shared, warnings }, [needing]));
  };
}
