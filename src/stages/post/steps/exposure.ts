import type { Frame } from '../../../domain/frame.js';
import type { StepFactory } from '../contract.js';
import { luminances, mapRadiance } from '../pixels.js';

const MIDDLE_GREY = 0.18;
/** Pixels this far below the typical one are a backdrop or a shadow, and must not brighten the rest. */
const NEGLIGIBLE = 1e-3;

const isLit = (value: number): boolean => value > 0 && value < Infinity;

/** The geometric mean, which a lamp in view hardly moves (Reinhard et al., "Photographic Tone Reproduction", 2002). */
function typicalLuminance(frame: Frame): number {
  const lit = luminances(frame).filter(isLit);
  const geometricMean = (values: Float32Array): number =>
    Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
  const floor = NEGLIGIBLE * geometricMean(lit);
  return geometricMean(lit.filter((value) => value >= floor));
}

/** The factor that `auto` or `peak` chooses for a picture; 1 for a black one. */
export function meteredScale(frame: Frame, metering: 'auto' | 'peak'): number {
  const brightest = () => frame.color.reduce((most, value) => (isLit(value) && value > most ? value : most), 0);
  const scale = metering === 'auto' ? MIDDLE_GREY / typicalLuminance(frame) : 1 / brightest();
  return isLit(scale) ? scale : 1;
}

export function scaleFrame(frame: Frame, factor: number): Frame {
  return factor === 1 ? frame : mapRadiance(frame, (color) => color.map((value) => value * factor));
}

export const exposure: StepFactory<'exposure'> =
  ({ scale }) =>
  (frame) =>
    scaleFrame(frame, typeof scale === 'number' ? scale : meteredScale(frame, scale));
