import { filter, lastValueFrom, type Observable } from 'rxjs';
import { InputError } from './domain/errors.js';
import type { Frame } from './domain/frame.js';
import type { RenderOptions } from './pipeline/options.js';
import { renderPipe } from './pipeline/render-pipe.js';
import type { Round } from './pipeline/round.js';
import { scoped } from './pipeline/scope.js';
import { gatherWarnings } from './pipeline/warnings.js';
import type { SceneSource } from './stages/decode-scene/options.js';
import { watchOptions } from './viewer/watch.js';

/**
 * A render as a stream of rounds. It starts when subscribed to, and unsubscribing stops it at once.
 *
 * ```ts
 * renderRounds('scene.json', { time: 60 }).subscribe(({ stats }) => console.log(stats.spp));
 * ```
 */
export function renderRounds(source: SceneSource, options: RenderOptions = {}): Observable<Round> {
  return scoped(async (scope) => {
    if (options.resume && options.checkpoint === undefined)
      throw new InputError({ field: 'resume', message: 'needs a checkpoint file to go on from' });
    const warnings = gatherWarnings(options.onWarning);
    const watching = await watchOptions(scope, source, options, warnings);
    return renderPipe(source, { ...options, ...watching, warnings, onWarning: warnings.warn });
  });
}

/**
 * Renders to the end, and gives the picture (the first, if the scene asks for several).
 *
 * ```ts
 * const frame = await render('model.glb', { size: [640, 480], spp: 64, outputs: ['model.png'] });
 * ```
 */
export async function render(source: SceneSource, options: RenderOptions = {}): Promise<Frame> {
  const ends = renderRounds(source, options).pipe(filter(({ final, picture }) => final && picture === 0));
  return (await lastValueFrom(ends)).frame();
}
