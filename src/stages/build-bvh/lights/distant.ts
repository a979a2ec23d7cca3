// The powers here are for each unit of area across the beam that covers the scene.
import {
  add,
  column,
  cross,
  dot,
  fromAxes,
  type Matrix,
  normalize,
  radians,
  scale,
  type Vec3,
} from '../../../domain/matrix.js';
import type { Pattern } from '../../../domain/scene/texture.js';
import { matrixOf } from '../../../domain/scene/transform.js';
import { Layout, LightKind, LightTrait } from '../../../runtime/layout.generated.js';
import type { Packing } from '../../../runtime/packing.js';
import { packImportances } from '../textures/pack-importance.js';
import { isConstant, meanOf, packTexture } from '../textures/pack-texture.js';
import { brightness, coneHeight, type LightOf, type Source, tinted } from './source.js';

type Sky = LightOf<'directional' | 'environment' | 'gradient'>;

/** Radians. A 32-bit direction cannot tell a narrower cap from its centre. */
const NARROWEST_CAP = 1e-6;

const traitsOf = ({ visible }: Sky): number => LightTrait.Distant | (visible ? 0 : LightTrait.Hidden);

export function packDirectional({ heap }: Packing, light: LightOf<'directional'>): Source {
  const { irradiance, weight } = light;
  const towards = scale(normalize(light.direction), -1);
  const angle = radians(light.angle);
  const power = brightness(irradiance);
  if (angle < NARROWEST_CAP) {
    const traits = traitsOf(light) | LightTrait.Parallel;
    const address = heap.create(Layout.DirectionalLight, { kind: LightKind.Directional, traits, towards, irradiance });
    return { address, power, weight };
  }
  const height = coneHeight(angle);
  const radiance = scale(irradiance, 1 / (2 * Math.PI * height));
  const address = heap.create(Layout.SunLight, {
    kind: LightKind.Sun,
    traits: traitsOf(light),
    towards,
    radiance,
    height,
  });
  return { address, power, weight, isSky: true };
}

export function packGradient({ heap }: Packing, light: LightOf<'gradient'>): Source {
  const { top, bottom, weight } = light;
  const fields = { kind: LightKind.Gradient, traits: traitsOf(light), up: normalize(light.up), top, bottom };
  const power = 2 * Math.PI * brightness(add(top, bottom));
  return { address: heap.create(Layout.GradientLight, fields), power, weight, isSky: true };
}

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

export function packEnvironment(packing: Packing, light: LightOf<'environment'>): Source {
  const { visible, weight } = light;
  if (isConstant(light.radiance)) {
    const radiance: Vec3 = tinted(light.radiance, light.scale);
    return packGradient(packing, { type: 'gradient', top: radiance, bottom: radiance, up: [0, 1, 0], visible, weight });
  }
  const map = withoutPolarWrap(light.radiance);
  const [compensated, proportional] = packing.once(`sky maps ${JSON.stringify(map)}`, () =>
    packImportances(packing, map, [{ rowWeight, compensate: true }, { rowWeight }]),
  );
  const address = packing.heap.create(Layout.EnvironmentLight, {
    kind: LightKind.Environment,
    traits: traitsOf(light),
    scale: light.scale,
    toWorld: packing.heap.createAffine(orientationOf(matrixOf(light.transform))),
    radiance: packTexture(packing, map, 'color'),
    compensated,
    proportional,
  });
  const power = 4 * Math.PI * brightness(tinted(meanOf(packing, map, 'color'), light.scale));
  return { address, power, weight, isSky: true };
}
