import { TextureInfo } from '@gltf-transform/core';
import type { Transform } from '@gltf-transform/extensions';
import { clamp } from '../../../domain/clamp.js';
import { mapVec3, type Vec3 } from '../../../domain/matrix.js';
import type { BitmapInput, TextureInput } from '../../../domain/scene/texture.js';
import type { GltfAsset } from './asset.js';
import type { Slot } from './slots.js';

function wrapOf(mode: number): BitmapInput['wrap'] {
  if (mode === TextureInfo.WrapMode.CLAMP_TO_EDGE) return 'clamp';
  return mode === TextureInfo.WrapMode.MIRRORED_REPEAT ? 'mirror' : 'repeat';
}

/** Scale, rotation and offset act where v runs down, so they stand between two flips of v. */
function uvMatrix(transform: Transform): number[] {
  const [scaleU, scaleV] = transform.getScale();
  const [offsetU, offsetV] = transform.getOffset();
  const [cos, sin] = [Math.cos(transform.getRotation()), Math.sin(transform.getRotation())];
  return [
    [cos * scaleU, -sin * scaleV, offsetU + sin * scaleV],
    [sin * scaleU, cos * scaleV, 1 - offsetV - cos * scaleV],
  ].flat();
}

/** Reads the textures of one material. */
export class MaterialTextures {
  /** The number of sets of texture coordinates, from set 0 on, that those read so far need. */
  uvSets = 0;

  constructor(
    private readonly asset: GltfAsset,
    private readonly embedded: Map<string, Uint8Array>,
  ) {}

  bitmap([texture, info]: Slot, options: Partial<BitmapInput> = {}): BitmapInput | undefined {
    const image = texture && this.asset.images.get(texture);
    if (!image || !info) return undefined;
    const transform = info.getExtension<Transform>('KHR_texture_transform');
    const uvSet = transform?.getTexCoord() ?? info.getTexCoord();
    this.uvSets = Math.max(this.uvSets, uvSet + 1);
    if (image.bytes) this.embedded.set(image.file, image.bytes);
    return {
      type: 'bitmap',
      file: image.file,
      encoding: 'linear',
      filter: info.getMagFilter() === TextureInfo.MagFilter.NEAREST ? 'nearest' : 'linear',
      wrap: wrapOf(info.getWrapS()),
      ...(info.getWrapT() !== info.getWrapS() && { wrapV: wrapOf(info.getWrapT()) }),
      ...(uvSet > 0 && { uvSet }),
      ...(transform && { uv: { matrix: uvMatrix(transform) } }),
      ...options,
    };
  }

  normalMap(strength: number, slot: Slot): { map: BitmapInput; strength: number } | undefined {
    const map = this.bitmap(slot);
    return map && { map, strength };
  }

  /** A linear factor from 0 to `max` times an sRGB texture. */
  color(factor: readonly number[], slot: Slot, max = 1): Vec3 | BitmapInput {
    const scale = mapVec3(factor, (part) => clamp(part, 0, max));
    return (Math.max(...scale) > 0 && this.bitmap(slot, { encoding: 'srgb', scale })) || scale;
  }

  /** A factor from 0 to 1 times one channel of a texture. */
  amount(factor: number, slot: Slot, channel: BitmapInput['channel']): TextureInput {
    const scale = clamp(factor, 0, 1);
    return (scale > 0 && this.bitmap(slot, { channel, scale })) || scale;
  }
}
