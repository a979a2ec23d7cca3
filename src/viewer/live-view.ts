import { basename } from 'node:path';
import { auditTime, BehaviorSubject, type Observable, tap } from 'rxjs';
import type { Aov, Frame } from '../domain/frame.js';
import { lazily } from '../domain/lazily.js';
import type { ToneCurve } from '../domain/scene/post.js';
import type { RenderOptions } from '../pipeline/options.js';
import type { Progress } from '../pipeline/progress.js';
import { planned } from '../pipeline/publisher.js';
import type { Round } from '../pipeline/round.js';
import type { Step } from '../pipeline/step.js';
import type { Warnings } from '../pipeline/warnings.js';
import type { SceneSource } from '../stages/decode-scene/options.js';
import { reconstruct } from '../stages/reconstruct.js';
import { Convergence } from './convergence.js';
import { layerBytes, pixelValues } from './layers.js';
import { LAYERS, type Layer, type Move, type PixelValues, type Status } from './protocol.js';

const STATUS_MS = 30;
const WARNINGS_SHOWN = 50;
const AOVS: readonly Aov[] = LAYERS.filter((layer) => layer !== 'color');

/** What the live page shows of a render, and what it can do to it. */
export class LiveView {
  /** The step that shows each round. */
  readonly show: Step = planned(async () => ({ records: AOVS, operator: tap((round) => this.add(round)) }));
  private readonly stopping = new AbortController();
  /** Fires when the user asks to stop and save. */
  readonly stopped: AbortSignal = this.stopping.signal;
  readonly statuses: Observable<Status>;
  /** Set only if the page may move the camera. */
  onMove?: (move: Move) => void;
  private readonly current: BehaviorSubject<Status>;
  /** Its frame is made when a page first asks, so that a render that nobody watches pays little. */
  private shown?: { readonly frame: () => Frame; readonly tonemap: ToneCurve };
  private convergence?: Convergence;

  constructor(
    source: SceneSource,
    private readonly options: Pick<RenderOptions, 'exposure' | 'stages' | 'onProgress'>,
    private readonly warnings: Warnings,
  ) {
    this.current = new BehaviorSubject<Status>({
      title: typeof source === 'string' ? basename(source) : 'scene',
      phase: 'loading',
      exposure: options.exposure ?? 1,
      ...{ picture: 0, spp: 0, seconds: 0, samplesPerSecond: 0, errors: [], warnings: [] },
    });
    this.statuses = this.current.pipe(auditTime(STATUS_MS));
  }

  get status(): Status {
    return this.current.value;
  }

  update(changes: Partial<Status>): void {
    this.current.next({ ...this.status, ...changes, warnings: [...this.warnings.lines].slice(0, WARNINGS_SHOWN) });
  }

  /** Updates the page, and then calls the caller's `onProgress`. */
  readonly onProgress = (progress: Progress): void => {
    const { spp, seconds, samplesPerSecond, secondsLeft } = progress;
    this.update({ phase: 'rendering', spp, seconds, samplesPerSecond, secondsLeft });
    this.options.onProgress?.(progress);
  };

  private add({ job, state, final, scene }: Round): void {
    if (state.passes === 0) return;
    const stage = this.options.stages?.reconstruct ?? reconstruct;
    this.shown = { frame: lazily(() => stage(job, state, AOVS)), tonemap: scene.tonemap };
    if (this.convergence?.job !== job) this.convergence = new Convergence(job);
    this.convergence.add(state);
    const phase = final ? 'finished' : 'rendering';
    const asked = this.options.exposure ?? scene.exposure ?? 1;
    // The page has one automatic exposure.
    const exposure = asked === 'peak' ? 'auto' : asked;
    this.update({
      phase,
      exposure,
      picture: this.status.picture + 1,
      spp: state.passes,
      errors: [...this.convergence.points],
    });
  }

  stop(): void {
    this.stopping.abort();
  }

  picture(layer: Layer, exposure: number | 'auto'): { width: number; height: number; bytes: Uint8Array } | undefined {
    if (!this.shown) return undefined;
    const frame = this.shown.frame();
    return { width: frame.width, height: frame.height, bytes: layerBytes(frame, layer, exposure, this.shown.tonemap) };
  }

  pixel(x: number, y: number): PixelValues | undefined {
    return this.shown && pixelValues(this.shown.frame(), x, y);
  }
}
