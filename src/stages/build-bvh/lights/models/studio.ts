import { decodeOrThrow } from '../../../../domain/codec/decode.js';
import { add, scale, type Vec3 } from '../../../../domain/matrix.js';
import type { Scene } from '../../../../domain/scene/scene.js';
import { texture } from '../../../../domain/scene/texture.js';
import type { Packing } from '../../../../runtime/packing.js';
import { brightness, type LightOf, type PackedLight } from '../packed-light.js';
import { BACKDROP, studioMap, studioPower } from '../studio-map.js';
import { packEnvironment } from './environment.js';

const MAP_KEY = 'built-in: the studio';

/** The camera never sees the soft boxes: the sky is hidden, and `backgroundOf` gives what shows in its place. */
export function packStudio(packing: Packing, light: LightOf<'studio'>): PackedLight {
  const loaded = { ...packing.loaded, bitmaps: new Map([[MAP_KEY, studioMap()]]) };
  const radiance = decodeOrThrow(texture, { type: 'bitmap', file: MAP_KEY });
  const sky = packEnvironment(
    { ...packing, loaded },
    { ...light, type: 'environment', radiance, visible: false, findPortals: true },
  );
  return { ...sky, power: studioPower() * brightness(light.scale) };
}

/** The scene's own background, or else the backdrop of its studio, if it has one. */
export function backgroundOf({ background, lights }: Scene): Vec3 {
  const backdrops = lights.flatMap((light) =>
    light.type === 'studio' && light.visible ? [scale(light.scale, BACKDROP)] : [],
  );
  return background ?? backdrops.reduce(add, [0, 0, 0]);
}
