import type { Warn } from '../../domain/errors.js';
import type { Aov, Frame } from '../../domain/frame.js';
import type { PostStep, PostStepInput, ToneCurve } from '../../domain/scene/post.js';

/** A function from frame to frame. With a `needs` property it has the render record those AOVs. */
export type PostProcessor = ((frame: Frame) => Frame | Promise<Frame>) & { readonly needs?: readonly Aov[] };

/** A function, a built-in step as a scene writes it, or a built-in step or a module as the command line does. */
export type PostSpec = PostProcessor | PostStepInput | string;

/** What the steps of a chain may ask of their surroundings. */
export interface PostContext {
  /** Writes an image into the output folder; `curve` replaces the usual one for an 8-bit file. */
  save(name: string, frame: Frame, curve?: ToneCurve): Promise<void>;
  /** Rejects a name that `save` would fail on. */
  checkSave?(name: string): Promise<void>;
  /** Hears of each module, before it is loaded. */
  onModule?(file: string): void;
  readonly warn: Warn;
  /** How many threads a step may use. All cores by default. */
  readonly threads?: number;
  /** Gives a step that chooses an exposure its meter, in place of one that judges each picture afresh. */
  newMeter?(): (frame: Frame, metering: 'auto' | 'peak') => number;
}

export type StepOf<T extends PostStep['type']> = Extract<PostStep, { readonly type: T }>;

/** Makes a built-in step from its options. What can be found wrong before rendering is thrown here. */
export type StepFactory<T extends PostStep['type']> = (step: StepOf<T>, context: PostContext) => PostProcessor;

/** The files that a step writes. */
export function savedBy(step: PostStep): string[] {
  if (step.type === 'save') return [step.file];
  return step.type === 'save-gbuffer' ? [step.albedo, step.normal].filter((name) => name !== undefined) : [];
}

export function needing(needs: readonly Aov[], run: PostProcessor): PostProcessor {
  return Object.assign(run, { needs });
}
