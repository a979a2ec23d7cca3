import type { Aov, Frame } from '../../domain/frame.js';
import type { Scene } from '../../domain/scene/scene.js';
import { isLinearFormat } from '../../formats/images/write-image.js';
import { AOVS } from '../../stages/post/pixels.js';
import { resolvePost } from '../../stages/post/post-process.js';
import { meteredScale } from '../../stages/post/steps/exposure.js';
import type { Session } from '../session.js';
import { checkImageFile, withoutAovs, writeImage } from '../sinks/images.js';
import { callerSteps } from '../sinks/outputs.js';
import { numbered } from './numbered.js';

/** The caller's exposure and post-processors, loaded once for all frames. */
export interface Finishing {
  readonly needs: readonly Aov[];
  /** Whether a step chooses an exposure. If so, `meter` comes before the first frame. */
  readonly meters: boolean;
  /** Fixes each such exposure for good, from these pictures taken together. */
  meter(samples: readonly Frame[]): Promise<void>;
  /** `pathOf` says where a step that saves an image puts this frame's. */
  finish(raw: Frame, pathOf: (name: string) => string): Promise<Frame>;
}

/** Pictures of one width, each below the one before. */
function stacked(frames: readonly Frame[]): Frame {
  const layers = (['color', ...AOVS] as const)
    .filter((layer) => frames[0][layer])
    .map((layer) => [layer, Float32Array.from(frames.flatMap((frame) => [...(frame[layer] ?? [])]))]);
  const height = frames.reduce((sum, frame) => sum + frame.height, 0);
  return { ...Object.fromEntries(layers), width: frames[0].width, height };
}

export async function planFinishing({ options, stages, warn }: Session, scene: Scene): Promise<Finishing> {
  let meters = false;
  let destination: ((name: string) => string) | undefined;
  // All of a frame's files are made from one picture, and the scene's exposure is not for those that hold radiance.
  const exposure = options.exposure ?? (options.outputs?.some(isLinearFormat) ? undefined : scene.exposure);
  const chain = await resolvePost(callerSteps({ ...options, exposure }), {
    warn,
    threads: options.threads,
    async save(name, frame, tonemap = scene.tonemap): Promise<void> {
      if (!destination) return;
      await writeImage(destination(name), withoutAovs(frame, scene.film.aovs), { tonemap, half: options.half });
    },
    checkSave: (name) => checkImageFile(numbered(name, 0)),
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
    meters,
    meter: async (samples) => void (await stages.postProcess(stacked(samples), chain)),
    finish(raw, pathOf): Promise<Frame> {
      destination = pathOf;
      return stages.postProcess(raw, chain);
    },
  };
}
