import { column, cross, dot, fromAxes, type Matrix, normalize, scale, type Vec3 } from '../../../../domain/matrix.js';
import type { Pattern } from '../../../../domain/scene/texture.js';
import { matrixOf } from '../../../../domain/scene/transform.js';
import { Layout, LightKind } from '../../../../runtime/layout.generated.js';
import type { Packing } from '../../../../runtime/packing.js';
import { packImportances } from '../../textures/pack-importance.js';
import { isConstant, meanOf, onceFor, packTexture } from '../../textures/pack-texture.js';
import { brightness, distantTraits, type LightOf, type PackedLight, tinted } from '../packed-light.js';
import { packGradient } from './gradient.js';

/** The turn or reflection in a transform, without its scale and shear. */
function orientationOf(matrix: Matrix): Matrix {
  const y = normalize(column(matrix, 1));
  const x = normalize(cross(y, cross(column(matrix, 0), y)));
  const z = cross(x, y);
  return fromAxes(x, y, scale(z, Math.sign(dot(z, column(matrix, 2)))));
}

/** Filtering must not carry the top row of an image round to the bottom. */
const withoutPolarWrap = (map: Pattern): Pattern =>
  map.type === 'bitmap' ? { ...map, wrapV: map.wrapV ?? 'clamp' } : map;

const rowWeight = (v: number): number => Math.sin(Math.PI * v);

export function packEnvironment(packing: Packing, light: LightOf<'environment'>): PackedLight {
  const { weight } = light;
  if (isConstant(light.radiance)) {
    const radiance: Vec3 = tinted(light.radiance, light.scale);
    return packGradient(packing, { ...light, type: 'gradient', top: radiance, bottom: radiance, up: [0, 1, 0] });
  }
  const map = withoutPolarWrap(light.radiance);
  const [compensated, proportional] = onceFor(packing, map, 'sky maps', () =>
    packImportances(packing, map, [{ rowWeight, compensate: true }, { rowWeight }]),
  );
  const address = packing.heap.create(Layout.EnvironmentLight, {
    kind: LightKind.Environment,
    traits: distantTraits(light),
    scale: light.scale,
    toWorld: packing.heap.createAffine(orientationOf(matrixOf(light.transform))),
    radiance: packTexture(packing, map, 'color'),
    compensated,
    proportional,
  });
  const power = 4 * Math.PI * brightness(tinted(meanOf(packing, map, 'color'), light.scale));
  return { address, power, weight, isSky: true };
}
