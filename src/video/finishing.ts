import { readFileSync } from 'node:fs';
import type { Aov, Frame } from '../domain/frame.js';
import type { Scene } from '../domain/scene/scene.js';
import { isLinearFormat } from '../formats/images/write-image.js';
import { type Completion, mayWrite } from '../pipeline/files/completion.js';
import type { Session } from '../pipeline/session.js';
import { withoutAovs, writeImage } from '../pipeline/sinks/images.js';
import { callerSteps } from '../pipeline/sinks/outputs.js';
import { AOVS } from '../stages/post-process/pixels.js';
import { resolvePost } from '../stages/post-process/post-process.js';
import { meteredScale } from '../stages/post-process/steps/exposure.js';
import type { Destinations } from './destinations.js';
import { numbered } from './numbered.js';

/** The caller's exposure and post-processors, loaded once for all frames. */
export interface Finishing {
  readonly needs: readonly Aov[];
  /** Plain data that differs between chains, as far as can be seen of them. */
  readonly identity: unknown;
  /** Whether a step is the caller's function, of which only the text can be seen. */
  readonly hasFunctions: boolean;
  /** Whether a step chooses an exposure. If so, `meter` comes before the first frame. */
  readonly meters: boolean;
  /** Fixes each such exposure for good, from these pictures taken together. */
  meter(samples: readonly Frame[]): Promise<void>;
  finish(raw: Frame, index: number, completion: Completion): Promise<Frame>;
}

/** Pictures of one width, each below the one before. */
function stacked(frames: readonly Frame[]): Frame {
  const layers = (['color', ...AOVS] as const)
    .filter((layer) => frames[0][layer])
    .map((layer) => [layer, Float32Array.from(frames.flatMap((frame) => [...(frame[layer] ?? [])]))]);
  const height = frames.reduce((sum, frame) => sum + frame.height, 0);
  return { ...Object.fromEntries(layers), width: frames[0].width, height };
}

export async function planFinishing(
  { options, stages, warn }: Session,
  scene: Scene,
  destinations: Destinations,
): Promise<Finishing> {
  let meters = false;
  // The frame in the chain, for the steps that save it. While metering there is none.
  let current: { readonly index: number; readonly completion: Completion } | undefined;
  // All of a frame's files are made from one picture, and the scene's exposure is not for those that hold radiance.
  const exposure = options.exposure ?? (options.outputs?.some(isLinearFormat) ? undefined : scene.exposure);
  const steps = callerSteps({ ...options, exposure });
  const modules: string[] = [];
  const chain = await resolvePost(steps, {
    warn,
    threads: options.threads,
    async save(name, frame, tonemap = scene.tonemap): Promise<void> {
      if (!current) return;
      const file = numbered(destinations.named(name), current.index);
      if (!mayWrite(file, current.completion, warn)) return;
      await writeImage(file, withoutAovs(frame, scene.film.aovs), { tonemap, half: options.half });
    },
    checkSave: (name) => destinations.addSaved(name),
    onModule(file): void {
      destinations.plan.reads(file);
      modules.push(file);
    },
    newMeter() {
      meters = true;
      let held: number | undefined;
      return (frame, metering) => {
        held ??= meteredScale(frame, metering);
        return held;
      };
    },
  });
  return {
    needs: chain.needs,
    identity: [
      steps.map((step) => (typeof step === 'function' ? String(step) : step)),
      modules.map((file) => readFileSync(file, 'utf8')),
    ],
    hasFunctions: steps.some((step) => typeof step === 'function'),
    meters,
    meter: async (samples) => void (await stages.postProcess(stacked(samples), chain)),
    finish(raw, index, completion): Promise<Frame> {
      current = { index, completion };
      return stages.postProcess(raw, chain);
    },
  };
}
