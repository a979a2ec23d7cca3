import { type Bitmap, whiteOf } from '../../../domain/assets.js';
import { add, radians, type Vec3 } from '../../../domain/matrix.js';
import type { BitmapInput, TextureInput } from '../../../domain/scene/texture.js';
import { isConstant, times } from '../conventions.js';

function meanOfImage({ encoding, scale = 1 }: BitmapInput, { width, height, channels, data }: Bitmap): Vec3 {
  const white = whiteOf(data);
  const gamma = typeof encoding === 'number' ? encoding : 1;
  const [r, g, b] = [0, 1, 2].map((channel) => {
    let sum = 0;
    for (let at = channels < 3 ? 0 : channel; at < data.length; at += channels) sum += (data[at] / white) ** gamma;
    return sum / (width * height);
  });
  return times([r, g, b], scale);
}

function blend(off: number | Vec3, on: number | Vec3, share: number): Vec3 {
  return add(times(off, 1 - share), times(on, share));
}

/** Over the unit square, of a texture that `textureIn` made. A bitmap needs its `image`. */
export function meanOf(texture: TextureInput, image?: Bitmap): Vec3 {
  if (isConstant(texture)) return times(texture, 1);
  switch (texture.type) {
    case 'bitmap':
      return image ? meanOfImage(texture, image) : [1, 1, 1];
    case 'checker': {
      const [u = 2, v = 2] = texture.count ?? [];
      // Of an odd number of squares, one more is off than on.
      return blend(texture.off ?? 0, texture.on ?? 1, Math.floor((u * v) / 2) / (u * v || 1));
    }
    case 'disk':
      return blend(0, texture.on ?? 1, Math.PI / 4);
    case 'blade': {
      const { blades = 6, on = 1 } = texture;
      return blend(0, on, (blades * Math.sin(radians(360 / blades))) / 8);
    }
    default:
      return [1, 1, 1];
  }
}
