import type { StepFactory } from '../contract.js';
import { findOidn, howToGetOidn } from '../oidn/library.js';
import { runOidn } from '../oidn/run.js';
import { clampColors } from '../tone-curves.js';
import { denoise, denoising } from './denoise.js';

export const oidn: StepFactory<'oidn'> = ({ clamp }, context) => {
  const library = findOidn();
  if (!library) {
    context.warn({ message: `${howToGetOidn()}; the built-in denoiser stands in for it` });
    return denoise({ type: 'denoise', strength: 1 }, context);
  }
  return denoising('oidn', ['albedo', 'normal'], context, ({ width, height, color, albedo, normal, encoded }) => {
    const picture = { width, height, color: clamp ? clampColors(color) : color, albedo, normal, encoded };
    return runOidn({ ...picture, library, threads: context.threads.count });
  });
};
