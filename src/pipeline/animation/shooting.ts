import { rm } from 'node:fs/promises';
import type { Frame } from '../../domain/frame.js';
import type { Session } from '../session.js';
import { claimFile } from './claim.js';
import type { Destinations } from './destinations.js';
import type { Finishing } from './finishing.js';
import { isPattern, numbered } from './numbered.js';
import type { AnimateOptions, AnimationFrame } from './options.js';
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
  private readonly studio: Studio;
  private metering?: Promise<void>;

  constructor(private readonly production: Production) {
    this.studio = new Studio(production.session);
  }

  /** Undefined if another process is at work on it. */
  async frameOf(shot: Shot): Promise<AnimationFrame | undefined> {
    const { options, destinations } = this.production;
    const shares = options.override === false;
    if ((shares || options.resume) && destinations.has(shot.index)) return this.recalled(shot);
    if (!shares) return this.rendered(shot);
    const release = await claimFile(destinations.filesOf(shot.index)[0]);
    if (!release) return undefined;
    try {
      // Its last holder may have finished between the look and the claim.
      return destinations.has(shot.index) ? this.recalled(shot) : await this.rendered(shot);
    } finally {
      await release();
    }
  }

  private placeOf({ index }: Shot): Omit<AnimationFrame, 'frame'> {
    const { timeline, destinations } = this.production;
    return { index, time: index / timeline.fps, count: timeline.count, files: destinations.filesOf(index) };
  }

  private recalled(shot: Shot): AnimationFrame {
    return { ...this.placeOf(shot), frame: () => this.production.destinations.recall(shot.index) };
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
    const pathOf = (name: string): string => numbered(destinations.named(name), shot.index);
    const checkpoint = options.checkpoint && pathOf(options.checkpoint);
    const loaded = await shot.load();
    const round = await this.studio.render(loaded, {
      options: { signal, onProgress, checkpoint, resume: Boolean(checkpoint && options.resume) },
      aovs: finishing.needs,
      finish: (raw) => finishing.finish(raw, pathOf),
    });
    signal?.throwIfAborted();
    await destinations.store(shot.index, await round.frame(), loaded.scene);
    if (checkpoint && !isPattern(options.checkpoint ?? '')) await rm(checkpoint, { force: true });
    return { ...this.placeOf(shot), stats: round.stats, frame: round.frame };
  }
}
