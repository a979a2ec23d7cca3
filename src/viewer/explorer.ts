import { once } from 'node:events';
import { unwatchFile, watchFile } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import type { LoadedScene } from '../domain/assets.js';
import { InputError } from '../domain/errors.js';
import type { CameraInput } from '../domain/scene/camera.js';
import { FilePlan } from '../pipeline/files/file-plan.js';
import type { Round } from '../pipeline/round.js';
import { type Session, stopSignal } from '../pipeline/session.js';
import { picturesOf } from '../pipeline/settings/pictures.js';
import { type Outputs, planOutputs } from '../pipeline/sinks/outputs.js';
import { sceneBox } from '../stages/build-bvh/geometry/bounds.js';
import { framingCamera } from '../stages/framing.js';
import { orbitOf } from '../stages/orbit.js';
import { Studio, thumbnailOf } from '../video/studio.js';
import type { LiveView } from './live-view.js';
import { cameraText, steer, type Viewpoint } from './steer.js';

/** Polling, unlike the system's notices, also sees an editor that saves by renaming, and a network's files. */
const POLL_MS = 200;
/** After each change comes one pass of this many pixels, which nothing interrupts: so a drag shows as it goes. */
const SKETCH_PIXELS = 160 * 120;

/** How `explore` ended. */
export interface Explored {
  /** Where the user left it. */
  readonly camera: CameraInput;
  /** The files that were written. */
  readonly files: readonly string[];
}

interface Opened {
  readonly loaded: LoadedScene;
  readonly outputs: Outputs;
  /** The scene's own. */
  readonly home: Viewpoint;
}

async function open(session: Session): Promise<Opened> {
  const { source, options, stages, warn } = session;
  const loaded = await stages.decodeScene(source, { ...options, onWarning: warn });
  const [picture] = picturesOf(loaded.scene, options);
  const { scene } = picture;
  const box = sceneBox(loaded);
  const { camera = framingCamera(box, scene.film) } = scene;
  const plan = new FilePlan();
  plan.readsScene(loaded, source);
  const outputs = await planOutputs(session, picture, plan);
  return { loaded: { ...loaded, scene }, outputs, home: { camera, ...orbitOf(camera, box) } };
}

/** Renders a scene again whenever the page moves its camera or its file is saved. */
class Explorer {
  private readonly studio: Studio;
  private viewpoint: Viewpoint;
  private change = new AbortController();
  private fileChanged = false;
  /** Of the scene and the camera as they are now. */
  private latest?: Round;

  constructor(
    private readonly session: Session,
    private readonly view: LiveView,
    private opened: Opened,
  ) {
    this.studio = new Studio(session);
    this.viewpoint = opened.home;
  }

  async run(ending: AbortSignal): Promise<Explored> {
    const interrupt = (): void => this.change.abort();
    ending.addEventListener('abort', interrupt);
    this.view.onMove = (move) => {
      this.viewpoint = move.reset ? this.opened.home : steer(this.viewpoint, move);
      interrupt();
    };
    this.watch();
    while (!ending.aborted) {
      this.change = new AbortController();
      const { signal } = this.change;
      await this.refresh(signal).catch((thrown) => {
        if (!(thrown instanceof InputError)) throw thrown;
        this.view.update({ problem: thrown.message });
      });
      if (!signal.aborted) await once(signal, 'abort');
    }
    ending.removeEventListener('abort', interrupt);
    return { camera: this.viewpoint.camera, files: await this.save() };
  }

  private watch(): void {
    const { source, onClose } = this.session;
    if (typeof source !== 'string') return;
    const notice = (): void => {
      this.fileChanged = true;
      this.change.abort();
    };
    watchFile(source, { interval: POLL_MS }, notice);
    onClose(async () => unwatchFile(source, notice));
  }

  /** The user's camera outlasts a reload, unless the file's own has changed. */
  private async reload(): Promise<void> {
    this.fileChanged = false;
    const opened = await open(this.session);
    if (!isDeepStrictEqual(opened.loaded.scene.camera, this.opened.loaded.scene.camera)) this.viewpoint = opened.home;
    this.opened = opened;
    this.view.update({ problem: undefined });
  }

  private aimed(): LoadedScene {
    const { loaded } = this.opened;
    return { ...loaded, scene: { ...loaded.scene, camera: this.viewpoint.camera } };
  }

  private async refresh(signal: AbortSignal): Promise<void> {
    if (this.fileChanged) await this.reload();
    this.latest = undefined;
    const { aovs } = this.opened.outputs;
    const { onProgress } = this.session.options;
    const aimed = this.aimed();
    this.view.update({ camera: cameraText(this.viewpoint.camera) });
    await this.studio.render(thumbnailOf(aimed, SKETCH_PIXELS, 1), { options: {}, aovs });
    if (signal.aborted) return;
    const round = await this.studio.render(aimed, { options: { signal, onProgress }, aovs });
    if (round.stats.spp > 0) this.latest = round;
  }

  private async save(): Promise<readonly string[]> {
    const isWanted = this.view.stopped.aborted || this.session.options.outputs?.length;
    if (!isWanted) return [];
    const { outputs } = this.opened;
    const round =
      this.latest ??
      (await this.studio.render(thumbnailOf(this.aimed(), Infinity, 1), { options: {}, aovs: outputs.aovs }));
    const raw = await round.frame();
    // A picture of which the user has not seen one whole pass is no reason to lose a file.
    const completion = this.latest ? 'final' : 'partial';
    return outputs.write(raw, completion, () => outputs.finish(raw, completion));
  }
}

export async function runExplorer(session: Session, view: LiveView): Promise<Explored> {
  return new Explorer(session, view, await open(session)).run(stopSignal(session) ?? view.stopped);
}
