import type { Vec3 } from '../../../domain/matrix.js';
import type { Pattern } from '../../../domain/scene/texture.js';
import type { Address } from '../../../runtime/heap.js';
import type { Packing } from '../../../runtime/packing.js';
import type { Raster } from './raster.js';

export type PatternOf<Type extends Pattern['type']> = Extract<Pattern, { type: Type }>;

/** Decides what `encoding: 'auto'` means. */
export type TextureRole = 'color' | 'data';

/** Light is never negative, though filters and changes of gamut leave such texels in float images. */
export const minFor = (role: TextureRole): number => (role === 'color' ? 0 : -Infinity);

/** The host's half of a texture. */
export interface TextureModel<Type extends Pattern['type']> {
  /** Makes its kernel record. */
  pack(packing: Packing, pattern: PatternOf<Type>, role: TextureRole): Address;
  /** Where to look it up to find its mean and its importance map. Undefined if it is no function of (u, v). */
  raster(packing: Packing, pattern: PatternOf<Type>): Raster | undefined;
  /** Its mean colour, if that is not the one over the unit square. */
  mean?(packing: Packing, pattern: PatternOf<Type>): Vec3;
}
