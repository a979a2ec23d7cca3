import type { StepFactory } from '../contract.js';
import { denoiseFrame } from '../denoise/denoise-frame.js';
import { denoising } from '../denoising.js';

export const denoise: StepFactory<'denoise'> = ({ strength }, context) =>
  denoising('denoise', ['albedo', 'normal', 'variance'], context, (frame) =>
    denoiseFrame(frame, strength, context.threads),
  );
