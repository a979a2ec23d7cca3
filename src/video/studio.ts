import { lastValueFrom } from 'rxjs';
import type { LoadedScene } from '../domain/assets.js';
import type { Warn } from '../domain/errors.js';
import type { Aov } from '../domain/frame.js';
import { windowOf } from '../domain/tiles.js';
import type { RenderOptions } from '../pipeline/options.js';
import { planPicture, renderPicture } from '../pipeline/render-picture.js';
import type { Round } from '../pipeline/round.js';
import type { Session } from '../pipeline/session.js';
import { picturesOf } from '../pipeline/settings/pictures.js';
import type { Outputs } from '../pipeline/sinks/outputs.js';
import { applyOptions } from '../stages/decode-scene/overrides.js';
import { WorldSeries } from '../stages/world-series.js';

/** How one scene of a series is rendered. */
export interface Take {
  /** In place of the session's. */
  readonly options: RenderOptions;
  /** Layers to record besides the film's. */
  readonly aovs: readonly Aov[];
  readonly finish?: Outputs['finish'];
}

/** The same picture in no more than about so many pixels. */
export function thumbnailOf(loaded: LoadedScene, maxPixels: number, spp: number): LoadedScene {
  const { film } = loaded.scene;
  const { x, y, width, height } = windowOf(film);
  const shrink = Math.max(1, Math.sqrt((width * height) / maxPixels));
  const [left, top] = [x, y].map((pixels) => Math.floor(pixels / shrink));
  const [across, down] = [width, height].map((pixels) => Math.max(1, Math.floor(pixels / shrink)));
  const size = [Math.ceil(film.width / shrink), Math.ceil(film.height / shrink)] as const;
  const scene = applyOptions(loaded.scene, { size, crop: [left, top, across, down], spp });
  return { ...loaded, scene: scene as LoadedScene['scene'] };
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
    // A picture that is cut short is not kept, so what it lacks is no news.
    const warn: Warn = (problem) => (options.signal?.aborted ? undefined : this.session.warn(problem));
    const session = { ...this.session, options, warn, onClose, started: performance.now() };
    try {
      const world = await this.worlds.next(loaded);
      const [picture] = picturesOf(loaded.scene, {});
      const outputs = {
        aovs: [...new Set([...loaded.scene.film.aovs, ...aovs])],
        files: [],
        finish,
        write: async () => [],
      };
      return await lastValueFrom(renderPicture(session, world, await planPicture(session, world, picture, outputs)));
    } finally {
      for (const undo of undos) await undo();
    }
  }
}
