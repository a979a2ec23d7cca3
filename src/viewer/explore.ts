import { lastValueFrom, of } from 'rxjs';
import type { RenderOptions } from '../pipeline/options.js';
import { scoped } from '../pipeline/scope.js';
import type { SceneSource } from '../stages/decode-scene/options.js';
import type { Explored } from './explorer.js';

/** A picture that starts over at every move has no checkpoint and no statistics. */
export interface ExploreOptions extends Omit<RenderOptions, 'view' | 'checkpoint' | 'resume' | 'restart' | 'stats'> {
  /** By default any free one. */
  readonly port?: number;
}

/**
 * Serves the live page with a camera to orbit, and reloads the scene whenever its file is saved. `onView` hears the
 * address. It goes on until "Stop and save" is pressed, or `signal` fires, which saves only to `outputs`.
 */
export async function explore(source: SceneSource, options: ExploreOptions = {}): Promise<Explored> {
  const { runExplorer } = await import('./explorer.js');
  return lastValueFrom(scoped(async (scope) => of(await runExplorer(scope, source, options))));
}
