import { optional } from '../domain/codec/codec.js';
import { checked, record } from '../domain/codec/composites.js';
import { decodeOrThrow } from '../domain/codec/decode.js';
import { count, tuple, wholeIn } from '../domain/codec/leaves.js';
import { InputError } from '../domain/errors.js';
import { frameRate } from '../domain/scene/animation.js';
import { checkResumeOptions } from '../pipeline/operators/checkpoint.js';
import type { AnimateOptions } from './options.js';

const sequenceOptions = checked(
  record('', {
    frames: optional(count, ''),
    fps: optional(frameRate, ''),
    range: optional(tuple<readonly [number, number]>(2, wholeIn(0)), ''),
  }),
  ({ range }) => (range && range[0] > range[1] ? ['range', 'ends before it starts'] : undefined),
);

export function checkAnimateOptions(options: AnimateOptions): void {
  decodeOrThrow(sequenceOptions, { frames: options.frames, fps: options.fps, range: options.range });
  checkResumeOptions(options);
  if (options.outputDir !== undefined) {
    const message = 'is for a scene’s own outputs, which are stills; put the folder in the name of the output';
    throw new InputError({ field: 'output-dir', message });
  }
}
