import type { Frame } from '../../../domain/frame.js';
import type { StepFactory } from '../contract.js';
import { mapColors } from '../pixels.js';

export function encodeWithGamma(frame: Frame, gamma: number): Frame {
  const encode = (value: number): number => (value > 0 ? value ** (1 / gamma) : 0);
  return { ...mapColors(frame, (color) => color.map(encode)), encoded: true };
}

export const gamma: StepFactory<'gamma'> = (step) => (frame) => encodeWithGamma(frame, step.gamma);
