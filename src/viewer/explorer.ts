import { once } from 'node:events';
import { unwatchFile, watchFile } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { lastValueFrom } from 'rxjs';
import type { LoadedScene } from '../domain/assets.js';
import { InputError } from '../domain/errors.js';
import type { CameraInput } from '../domain/scene/camera.js';
import { FilePlan } from '../pipeline/files/file-plan.js';
import { postProcess } from '../pipeline/operators/post-process.js';
import { writeImages } from '../pipeline/operators/write-images.js';
import type { RenderOptions } from '../pipeline/options.js';
import { picturesOf } from '../pipeline/pictures.js';
import { type Publisher, planSteps } from '../pipeline/publisher.js';
import type { Round } from '../pipeline/round.js';
import { anySignal, type Scope } from '../pipeline/scope.js';
import { type RenderNext, renderSeries, thumbnailOf } from '../pipeline/series.js';
import { openSteps } from '../pipeline/step.js';
import { gatherWarnings } from '../pipeline/warnings.js';
import { openWorkers } from '../pipeline/workers.js';
import { sceneBoxInBackground } from '../stages/build-in-background.js';
import { decodeScene } from '../stages/decode-scene/decode-scene.js';
import type { SceneSource } from '../stages/decode-scene/options.js';
import { framingCamera } from '../stages/framing.js';
import { orbitOf } from '../stages/orbit.js';
import { seenFrom } from '../stages/presentation/studio.js';
import { LiveView } from './live-view.js';
import { serveView } from './server.js';
import { cameraText, steer, type Viewpoint } from './steer.js';

/** Unlike file system events, polling also sees an editor that saves by renaming, and files on a network. */
const POLL_MS = 200;
/** After each change comes one pass of this many pixels, which nothing interrupts, so that the picture follows a drag. */
const PREVIEW_PIXELS = 160 * 120;

/** How `explore` ended. */
export interface Explored {
  /** Where the user left it. */
  readonly camera: CameraInput;
  /** The files that were written. */
  readonly files: readonly string[];
}

interface OpenScene {
  readonly loaded: LoadedScene;
  /** Each reading of the file has its own, so that its world is built in the background. */
  readonly renderNext: RenderNext;
  /** Writes the picture to its files. */
  readonly outputs: Publisher;
  /** The scene's own camera. */
  readonly home: Viewpoint;
}

/** Renders a scene again whenever the page moves its camera or its file is saved. */
class Explorer {
  private viewpoint: Viewpoint;
  private change = new AbortController();
  private fileChanged = false;
  /** The last round of the current scene and camera. */
  private latest?: Round;

  constructor(
    private readonly view: LiveView,
    private readonly open: () => Promise<OpenScene>,
    private opened: OpenScene,
  ) {
    this.viewpoint = opened.home;
  }

  readonly onFileChange = (): void => {
    this.fileChanged = true;
    this.change.abort();
  };

  /** Gives the camera where the user left it. */
  async run(ending: AbortSignal): Promise<CameraInput> {
    const interrupt = (): void => this.change.abort();
    ending.addEventListener('abort', interrupt);
    this.view.onMove = (move) => {
      this.viewpoint = move.reset ? this.opened.home : steer(this.viewpoint, move);
      interrupt();
    };
    while (!ending.aborted) {
      this.change = new AbortController();
      const { signal } = this.change;
      await this.refresh(signal).catch((thrown) => {
        if (thrown instanceof InputError) this.view.update({ problem: thrown.message });
        else if (thrown !== ending.reason) throw thrown;
      });
      if (!signal.aborted) await once(signal, 'abort');
    }
    ending.removeEventListener('abort', interrupt);
    return this.viewpoint.camera;
  }

  /** Gives the files that were written. */
  async save(): Promise<readonly string[]> {
    // Until the user has seen one whole pass, the picture counts as partial and replaces no file.
    const round: Round = this.latest ?? {
      ...(await this.render(thumbnailOf(this.currentScene(), Infinity, 1))),
      completion: 'partial',
    };
    return (await lastValueFrom(this.opened.outputs.publish(round))).files;
  }

  /** The user's camera outlasts a reload, unless the file's own has changed. */
  private async reload(): Promise<void> {
    this.fileChanged = false;
    const opened = await this.open();
    const [now, before] = [opened, this.opened].map(({ loaded }) => (loaded.framing ? undefined : loaded.scene.camera));
    if (!isDeepStrictEqual(now, before)) this.viewpoint = opened.home;
    this.opened = opened;
    this.view.update({ problem: undefined });
  }

  private currentScene(): LoadedScene {
    return seenFrom(this.opened.loaded, this.viewpoint.camera);
  }

  private render(loaded: LoadedScene, until?: AbortSignal): Promise<Round> {
    const { show, onProgress } = this.view;
    const { renderNext, outputs } = this.opened;
    return lastValueFrom(renderNext(loaded, outputs.aovs, { firstSteps: [show], onProgress, until }));
  }

  private async refresh(signal: AbortSignal): Promise<void> {
    if (this.fileChanged) await this.reload();
    this.latest = undefined;
    const loaded = this.currentScene();
    this.view.update({ camera: cameraText(this.viewpoint.camera) });
    await this.render(thumbnailOf(loaded, PREVIEW_PIXELS, 1));
    if (signal.aborted) return;
    const round = await this.render(loaded, signal);
    if (round.stats.spp > 0) this.latest = round;
  }
}

export async function runExplorer(
  scope: Scope,
  source: SceneSource,
  options: RenderOptions & { readonly port?: number },
): Promise<Explored> {
  const { stages, preview, signal } = options;
  const warnings = gatherWarnings(options.onWarning);
  const workers = await openWorkers(scope, options, warnings.warn);
  const view = new LiveView(source, options, warnings);
  await serveView(scope, view, options);
  const processing = postProcess(options.post, options, stages?.postProcess);
  const exposed = options.exposure !== undefined;
  const writing = writeImages(options.outputs, { ...options, exposed }, stages?.postProcess);
  const steps = await openSteps([processing, writing], scope);

  async function open(): Promise<OpenScene> {
    const loaded = await (stages?.decodeScene ?? decodeScene)(source, { ...options, onWarning: warnings.warn });
    const [picture] = picturesOf(loaded, preview);
    const { scene } = picture;
    const box = await sceneBoxInBackground(loaded, signal);
    const { camera = framingCamera(box, scene.film) } = scene;
    const outputs = await planSteps(steps, { picture, files: new FilePlan(loaded), scope, warnings });
    const renderNext = renderSeries(workers, warnings, options);
    return { loaded: { ...loaded, scene }, renderNext, outputs, home: { camera, ...orbitOf(camera, box) } };
  }

  const explorer = new Explorer(view, open, await open());
  if (typeof source === 'string') {
    watchFile(source, { interval: POLL_MS }, explorer.onFileChange);
    scope.defer(() => unwatchFile(source, explorer.onFileChange));
  }
  const camera = await explorer.run(anySignal(signal, view.stopped));
  return { camera, files: view.stopped.aborted || options.outputs?.length ? await explorer.save() : [] };
}
