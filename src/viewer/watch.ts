import type { RenderOptions } from '../pipeline/options.js';
import type { PipeOptions } from '../pipeline/render-pipe.js';
import type { Scope } from '../pipeline/scope.js';
import type { Warnings } from '../pipeline/warnings.js';
import type { SceneSource } from '../stages/decode-scene/options.js';

/** Serves the live page if the options ask for one, and gives the options that join a render to it. */
export async function watchOptions(
  scope: Scope,
  source: SceneSource,
  options: RenderOptions,
  warnings: Warnings,
): Promise<Pick<PipeOptions, 'firstSteps' | 'until' | 'onProgress'>> {
  const { view: port = false } = options;
  if (port === false) return {};
  const [{ LiveView }, { serveView }] = await Promise.all([import('./live-view.js'), import('./server.js')]);
  const view = new LiveView(source, options, warnings);
  await serveView(scope, view, { ...options, port: port === true ? 0 : port });
  return { firstSteps: [view.show], until: view.stopped, onProgress: view.onProgress };
}
