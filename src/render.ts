import { concatMap, filter, from, lastValueFrom, type Observable, takeWhile, tap, toArray } from 'rxjs';
import type { Frame } from './domain/frame.js';
import { checkResumeOptions } from './pipeline/checkpoint/plan.js';
import { FilePlan } from './pipeline/files/file-plan.js';
import type { RenderOptions } from './pipeline/options.js';
import { releaseGarbage } from './pipeline/release-garbage.js';
import { planPicture, renderPicture } from './pipeline/render-picture.js';
import type { Round } from './pipeline/round.js';
import { inSession } from './pipeline/session.js';
import { picturesOf } from './pipeline/settings/pictures.js';
import { checkImageFile } from './pipeline/sinks/images.js';
import { planOutputs } from './pipeline/sinks/outputs.js';
import type { SceneSource } from './stages/decode-scene/options.js';
import { watched } from './viewer/watch.js';

/**
 * A render as a stream of rounds. It starts when subscribed to, and unsubscribing stops it at once.
 *
 * ```ts
 * renderRounds('scene.json', { time: 60 }).subscribe(({ stats }) => console.log(stats.spp));
 * ```
 */
export function renderRounds(source: SceneSource, options: RenderOptions = {}): Observable<Round> {
  return inSession(source, options, async (unwatched) => {
    checkResumeOptions(options);
    // A large scene is slow to load, so the likeliest slip is looked for first.
    for (const file of options.outputs ?? []) await checkImageFile(file);
    const session = await watched(unwatched);
    const { stages, warn } = session;
    const loaded = await stages.decodeScene(source, { ...options, onWarning: warn });
    const files = new FilePlan();
    files.readsScene(loaded, source);
    const pictures = picturesOf(loaded.scene, options);
    const outputs = [];
    for (const picture of pictures) outputs.push(await planOutputs(session, picture, files));
    await releaseGarbage();
    options.signal?.throwIfAborted();
    const world = stages.buildBvh(loaded, warn);
    const plans = [];
    for (const picture of pictures) plans.push(await planPicture(session, world, picture, outputs[picture.index]));
    options.signal?.throwIfAborted();
    return from(plans).pipe(
      concatMap((plan) =>
        renderPicture(session, world, plan).pipe(tap({ complete: () => options.signal?.throwIfAborted() })),
      ),
      takeWhile(({ final }) => !(final && session.view?.stopped.aborted), true),
    );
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
  const ends = renderRounds(source, options).pipe(
    filter(({ final, picture }) => final && picture === 0),
    toArray(),
  );
  const [round] = await lastValueFrom(ends);
  return round.frame();
}
