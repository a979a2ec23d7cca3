import { scale, transformPoint, type Vec3 } from '../../../domain/matrix.js';
import type { Address } from '../../../runtime/heap.js';
import { LightTrait } from '../../../runtime/layout.generated.js';
import type { Packing } from '../../../runtime/packing.js';
import { packMedium } from '../media/pack-medium.js';
import type { LightOf } from './packed-light.js';

/** The fields of the kernel's `Lamp`: a light that is one point. */
export function lampFields(
  packing: Packing,
  lamp: Pick<LightOf<'point'>, 'position' | 'intensity' | 'medium' | 'range'>,
): { traits: number; position: Vec3; intensity: Vec3; medium: Address; inverseSquaredRange: number } {
  return {
    traits: LightTrait.PointLike,
    position: transformPoint(packing.toKernel, lamp.position),
    intensity: scale(lamp.intensity, packing.unit ** 2),
    medium: packMedium(packing, lamp.medium ?? packing.loaded.scene.camera?.medium),
    inverseSquaredRange: ((lamp.range ?? Infinity) * packing.unit) ** -2,
  };
}
