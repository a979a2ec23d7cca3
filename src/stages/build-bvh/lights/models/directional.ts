import { normalize, radians, scale } from '../../../../domain/matrix.js';
import { Layout, LightKind, LightTrait } from '../../../../runtime/layout.generated.js';
import type { Packing } from '../../../../runtime/packing.js';
import { brightness, coneHeight, distantTraits, type LightOf, type PackedLight } from '../packed-light.js';

/** Radians. A 32-bit direction cannot tell a narrower cap from its centre. */
const NARROWEST_CAP = 1e-6;

export function packDirectional({ heap }: Packing, light: LightOf<'directional'>): PackedLight {
  const { irradiance, weight } = light;
  const towards = scale(normalize(light.direction), -1);
  const angle = radians(light.angle);
  const power = brightness(irradiance);
  if (angle < NARROWEST_CAP) {
    const traits = distantTraits(light) | LightTrait.Parallel;
    const address = heap.create(Layout.DirectionalLight, { kind: LightKind.Directional, traits, towards, irradiance });
    return { address, power, weight };
  }
  const height = coneHeight(angle);
  const radiance = scale(irradiance, 1 / (2 * Math.PI * height));
  const address = heap.create(Layout.SunLight, {
    kind: LightKind.Sun,
    traits: distantTraits(light),
    towards,
    radiance,
    height,
  });
  return { address, power, weight, isSky: true };
}
