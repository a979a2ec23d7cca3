import type { Frame } from '../../domain/frame.js';
import type { ToneCurve } from '../../domain/scene/post.js';
import { clampColors, TONE_CURVES } from './tone-curves.js';

/** The frame with colours in [0, 1], encoded for a display. One that is already encoded is only clamped. */
export function toDisplay(frame: Frame, curve: ToneCurve): Frame {
  const encode = frame.encoded ? clampColors : TONE_CURVES[curve].encoded;
  return { ...frame, color: encode(frame.color), encoded: true };
}
