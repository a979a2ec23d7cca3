import { rm } from 'node:fs/promises';
import { RenderError } from '../domain/errors.js';
import type { Frame } from '../domain/frame.js';
import { wouldReplace } from '../pipeline/files/completion.js';
import type { Session } from '../pipeline/session.js';
import { claimFile } from './claim.js';
import type { Destinations } from './destinations.js';
import type { Finishing } from './finishing.js';
import { isPattern, numbered } from './numbered.js';
import type { AnimateOptions, AnimationFrame } from './options.js';
import { SavedFrames } from './saved-frames.js';
import { Studio, thumbnailOf } from './studio.js';
import type { Shot, Timeline } from './timeline.js';

/** Exposure is metered on pictures of about this many pixels and samples: a count, so that every run agrees. */
const METERED_PIXELS = 96 * 96;
const METERED_SPP = 16;

export interface Production {
  readonly session: Session;
  readonly options: AnimateOptions;
  readonly timeline: Timeline;
  readonly finishing: Finishing;
  readonly destinations: Destinations;
  /** The shots that an automatic exposure is chosen by. */
  readonly metered: readonly Shot[];
}

/** Gets the frames of shots: from the files of an earlier run where it may, and else by rendering them. */
export class Shooting {
  readonly saved: SavedFrames;
  private readonly studio: Studio;
  private metering?: Promise<void>;

  constructor(private readonly production: Production) {
    this.saved = new SavedFrames(production);
    this.studio = new Studio(production.session);
  }

  /** Undefined if another process is at work on it. */
  async frameOf(shot: Shot): Promise<AnimationFrame | undefined> {
    const { options, destinations } = this.production;
    if (await this.saved.has(shot)) return this.recalled(shot);
    if (options.override !== false) return this.rendered(shot);
    const release = await claimFile(destinations.filesOf(shot.index)[0]);
    if (!release) return undefined;
    try {
      // Its last holder may have finished between the look and the claim.
      return (await this.saved.has(shot)) ? this.recalled(shot) : await this.rendered(shot);
    } finally {
      await release();
    }
  }

  private placeOf({ index }: Shot): Omit<AnimationFrame, 'frame'> {
    const { timeline, destinations } = this.production;
    return { index, time: index / timeline.fps, count: timeline.count, files: destinations.filesOf(index) };
  }

  private recalled(shot: Shot): AnimationFrame {
    return { ...this.placeOf(shot), frame: () => this.saved.recall(shot.index) };
  }

  private async meter(): Promise<void> {
    const { session, finishing, metered } = this.production;
    const { signal } = session.options;
    const samples: Frame[] = [];
    for (const shot of metered) {
      const round = await this.studio.render(thumbnailOf(await shot.load(), METERED_PIXELS, METERED_SPP), {
        options: { signal },
        aovs: finishing.needs,
      });
      signal?.throwIfAborted();
      samples.push(await round.frame());
    }
    await finishing.meter(samples);
  }

  private async rendered(shot: Shot): Promise<AnimationFrame> {
    const { session, options, finishing, destinations } = this.production;
    const { signal, onProgress } = session.options;
    if (finishing.meters) this.metering ??= this.meter();
    await this.metering;
    const { index } = shot;
    const checkpoint = destinations.checkpoint && numbered(destinations.checkpoint, index);
    const loaded = await shot.load();
    await destinations.planFrame(index);
    const round = await this.studio.render(loaded, {
      options: {
        signal,
        onProgress,
        checkpoint,
        resume: Boolean(checkpoint && options.resume),
        restart: options.restart,
      },
      aovs: finishing.needs,
      finish: (raw, completion) => finishing.finish(raw, index, completion),
    });
    signal?.throwIfAborted();
    const isWhole = round.stats.spp > 0;
    const atRisk = !isWhole && [...destinations.storesOf(index), ...destinations.videos].find(wouldReplace);
    if (atRisk) {
      throw new RenderError(
        `${atRisk}: is left as it was: the time ran out in the first pass of frame ${index}; allow more`,
      );
    }
    await this.saved.store(index, await round.frame(), loaded, isWhole);
    if (checkpoint && isWhole && !isPattern(options.checkpoint ?? '')) await rm(checkpoint, { force: true });
    return { ...this.placeOf(shot), stats: round.stats, frame: round.frame };
  }
}
