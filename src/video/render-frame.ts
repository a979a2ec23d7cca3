import { rm } from 'node:fs/promises';
import { concatMap, EMPTY, last, lastValueFrom, type Observable, of } from 'rxjs';
import type { LoadedScene } from '../domain/assets.js';
import { RenderError } from '../domain/errors.js';
import type { Frame } from '../domain/frame.js';
import { lazily } from '../domain/lazily.js';
import { wouldReplace } from '../pipeline/files/completion.js';
import type { PipeOptions } from '../pipeline/render-pipe.js';
import type { Round } from '../pipeline/round.js';
import { scoped } from '../pipeline/scope.js';
import type { RenderNext } from '../pipeline/series.js';
import { thumbnailOf } from '../pipeline/series.js';
import { claimFile } from './claim.js';
import type { Destinations } from './destinations.js';
import type { FramePost } from './frame-post.js';
import { isPattern, numbered } from './numbered.js';
import type { AnimateOptions, AnimationFrame } from './options.js';
import type { SavedFrames } from './saved-frames.js';
import type { Shot, Timeline } from './timeline.js';

/** Exposure is metered on pictures of about this many pixels and samples: a count, so that every run agrees. */
const METERED_PIXELS = 96 * 96;
const METERED_SPP = 16;

interface Parts {
  readonly renderNext: RenderNext;
  readonly timeline: Pick<Timeline, 'fps' | 'count' | 'firstScene'>;
  /** The shots that an automatic exposure is chosen by. `auto` chooses by the middle one, whatever the range. */
  readonly metered: readonly Shot[];
  readonly post: FramePost;
  readonly saved: SavedFrames;
  readonly destinations: Destinations;
}

/**
 * Gets a shot's frame: from the files of an earlier run where it may, and else by rendering it.
 * If another process is at work on it, the stream is empty and `onHeld` is called.
 */
export function frameRenderer(
  options: AnimateOptions & PipeOptions,
  { renderNext, timeline, metered, post, saved, destinations }: Parts,
): (shot: Shot, onHeld: () => void) => Observable<AnimationFrame> {
  const { signal, firstSteps, onProgress, resume, restart, onResume, digests } = options;
  const resuming = { resume, restart, onResume, digests };

  const placeOf = (index: number): Omit<AnimationFrame, 'frame'> => ({
    index,
    time: index / timeline.fps,
    count: timeline.count,
    files: destinations.filesOf(index),
  });

  const choose = lazily(async () => {
    if (timeline.firstScene.scene.integrator.type === 'auto')
      await renderNext.chooseBy(await metered[metered.length >> 1].load());
  });

  const meter = lazily(async () => {
    const samples: Frame[] = [];
    for (const shot of metered) {
      const small = thumbnailOf(await shot.load(), METERED_PIXELS, METERED_SPP);
      samples.push(await (await lastValueFrom(renderNext(small, post.needs, { signal, firstSteps }))).frame());
    }
    await post.meter(samples);
  });

  async function store(index: number, loaded: LoadedScene, round: Round, checkpoint?: string): Promise<AnimationFrame> {
    const isWhole = round.completion === 'final';
    const existing = !isWhole && [...destinations.storesOf(index), ...destinations.videos].find(wouldReplace);
    if (existing) {
      throw new RenderError(
        `${existing}: is left as it was: the time ran out in the first pass of frame ${index}; allow more`,
      );
    }
    const frame = await post.finish(round, index);
    await saved.store(index, frame, loaded, isWhole);
    if (checkpoint && isWhole && !isPattern(options.checkpoint ?? '')) await rm(checkpoint, { force: true });
    return { ...placeOf(index), stats: round.stats, frame: async () => frame };
  }

  async function rendered({ index, load }: Shot): Promise<Observable<AnimationFrame>> {
    await choose();
    if (post.meters) await meter();
    const loaded = await load();
    await destinations.planFrame(index);
    const checkpoint = destinations.checkpoint && numbered(destinations.checkpoint, index);
    return renderNext(loaded, post.needs, { signal, firstSteps, onProgress, checkpoint, ...resuming }).pipe(
      last(),
      concatMap((round) => store(index, loaded, round, checkpoint)),
    );
  }

  return (shot, onHeld) =>
    scoped(async (scope) => {
      signal?.throwIfAborted();
      const { index } = shot;
      const recalled = of({ ...placeOf(index), frame: () => saved.recall(index) });
      if (await saved.has(shot)) return recalled;
      if (options.override !== false) return rendered(shot);
      const release = await claimFile(destinations.filesOf(index)[0]);
      if (!release) {
        onHeld();
        return EMPTY;
      }
      scope.defer(release);
      // Its last holder may have finished between the check and the claim.
      return (await saved.has(shot)) ? recalled : rendered(shot);
    });
}
