import { add, normalize } from '../../../../domain/matrix.js';
import { Layout, LightKind } from '../../../../runtime/layout.generated.js';
import type { Packing } from '../../../../runtime/packing.js';
import { brightness, distantTraits, type LightOf, type PackedLight } from '../packed-light.js';

export function packGradient({ heap }: Packing, light: LightOf<'gradient'>): PackedLight {
  const { top, bottom, weight } = light;
  const fields = { kind: LightKind.Gradient, traits: distantTraits(light), up: normalize(light.up), top, bottom };
  const power = 2 * Math.PI * brightness(add(top, bottom));
  return { address: heap.create(Layout.GradientLight, fields), power, weight, isSky: true };
}
