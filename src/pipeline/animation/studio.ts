import { lastValueFrom } from 'rxjs';
import type { LoadedScene } from '../../domain/assets.js';
import type { Aov, Frame } from '../../domain/frame.js';
import { WorldSeries } from '../../stages/animation/world-series.js';
import type { RenderOptions } from '../options.js';
import { planPicture, renderPicture } from '../render-picture.js';
import type { Round } from '../round.js';
import type { Session } from '../session.js';
import { picturesOf } from '../settings/pictures.js';

/** How one scene of a series is rendered. */
export interface Take {
  /** In place of the session's. */
  readonly options: RenderOptions;
  /** Layers to record besides the film's. */
  readonly aovs: readonly Aov[];
  readonly finish?: (raw: Frame) => Promise<Frame>;
}

/** Renders one scene after another on a session's workers, and builds again only what has changed. */
export class Studio {
  private readonly worlds: WorldSeries;

  constructor(private readonly session: Session) {
    this.worlds = new WorldSeries(session.stages.buildBvh, session.warn);
  }

  /** The last round, which falls short if the take's signal fired. One call must end before the next starts. */
  async render(loaded: LoadedScene, { options, aovs, finish = async (raw) => raw }: Take): Promise<Round> {
    const undos: (() => Promise<void>)[] = [];
    const onClose = (undo: () => Promise<void>): void => void undos.unshift(undo);
    const session = { ...this.session, options, onClose, started: performance.now() };
    try {
      const world = this.worlds.next(loaded);
      const [picture] = picturesOf(loaded.scene, {});
      const outputs = {
        aovs: [...new Set([...loaded.scene.film.aovs, ...aovs])],
        files: [],
        finish,
        write: async () => {},
      };
      return await lastValueFrom(renderPicture(session, world, await planPicture(session, world, picture, outputs)));
    } finally {
      for (const undo of undos) await undo();
    }
  }
}
