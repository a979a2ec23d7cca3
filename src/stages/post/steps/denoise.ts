import type { StepFactory } from '../contract.js';
import { denoising } from '../denoising.js';

export const denoise: StepFactory<'denoise'> = (_, context) =>
  denoising('denoise', ['albedo', 'normal', 'variance'], context, async ({ color }) => {
    context.warn({ message: 'the built-in denoiser is not available yet; the picture is left as it is' });
    return color;
  });
