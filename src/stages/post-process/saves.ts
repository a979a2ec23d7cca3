// `save` and `save-gbuffer` change no frame and write no file. They name pictures for whoever writes the outputs.
import type { Warn } from '../../domain/errors.js';
import type { PostStep, ToneCurve } from '../../domain/scene/post.js';
import { isLinearFormat } from '../../formats/images/write-image.js';
import { needing, type PostProcessor, type StepOf } from './contract.js';
import { encodeWithGamma } from './steps/gamma.js';

export type SaveStep = StepOf<'save' | 'save-gbuffer'>;

export interface Save {
  readonly file: string;
  /** Replaces the scene's curve, if the file has 8 bits. */
  readonly curve?: ToneCurve;
  /** Makes the file's picture from the frame at the step's place in the chain. */
  readonly picture: PostProcessor;
}

export const isSave = (step: PostStep): step is SaveStep => step.type === 'save' || step.type === 'save-gbuffer';

function layerSave(aov: 'albedo' | 'normal', file: string): Save {
  const picture = needing([aov], ({ width, height, [aov]: color }) => {
    if (!color) throw new Error(`${file} cannot be written`);
    if (aov === 'albedo' || isLinearFormat(file)) return { width, height, color };
    return { width, height, color: color.map((value) => (value + 1) / 2), encoded: true };
  });
  return { file, curve: 'srgb', picture };
}

export function savesOf(step: SaveStep, warn: Warn): Save[] {
  if (step.type === 'save') {
    const { file, curve, gamma } = step;
    const isRaw = gamma === undefined || isLinearFormat(file);
    return [{ file, curve, picture: (frame) => (isRaw ? frame : encodeWithGamma(frame, gamma)) }];
  }
  const saves = (['albedo', 'normal'] as const).flatMap((aov) => (step[aov] ? [layerSave(aov, step[aov])] : []));
  if (saves.length === 0) warn({ message: 'save-gbuffer names no file for albedo or normal, so it writes none' });
  return saves;
}
