import type { Frame } from '../../../domain/frame.js';
import type { StepFactory } from '../contract.js';
import { isLit, mapRadiance, typicalLuminance } from '../pixels.js';

const MIDDLE_GREY = 0.18;

/** The factor that `auto` or `peak` chooses for a picture; 1 for a black one. */
export function meteredScale(frame: Frame, metering: 'auto' | 'peak'): number {
  const brightest = () => frame.color.reduce((max, value) => (isLit(value) && value > max ? value : max), 0);
  const scale = metering === 'auto' ? MIDDLE_GREY / typicalLuminance(frame) : 1 / brightest();
  return isLit(scale) ? scale : 1;
}

export function scaleFrame(frame: Frame, factor: number): Frame {
  return factor === 1 ? frame : mapRadiance(frame, (color) => color.map((value) => value * factor));
}

export const exposure: StepFactory<'exposure'> = ({ scale }, { newMeter }) => {
  if (typeof scale === 'number') return (frame) => scaleFrame(frame, scale);
  const meter = newMeter?.() ?? meteredScale;
  return (frame) => scaleFrame(frame, meter(frame, scale));
};
