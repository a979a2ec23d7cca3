import { color, text } from '../../../domain/codec/leaves.js';
import { scale, type Vec3 } from '../../../domain/matrix.js';
import type { TextureInput } from '../../../domain/scene/texture.js';
import { isFloatImage } from '../conventions.js';
import type { Section } from '../section.js';

/** A colour given under `key`, or from 0 to 255 under `key` followed by 255. The plain key wins. */
export function readColor(owner: Section, key: string): Vec3 | undefined {
  const bytes = owner.optional(`${key}255`, color);
  return owner.optional(key, color) ?? (bytes && scale(bytes, 1 / 255));
}

export function bitmap(file: string) {
  return { type: 'bitmap', file, encoding: isFloatImage(file) ? 'linear' : 2.2 } as const;
}

/** An image on a surface. RGK's v = 0 is the bottom row of a JPEG, but the top row of any other image. */
export function surfaceMap(file: string) {
  return { ...bitmap(file), uv: { flipV: !/\.jpe?g$/i.test(file) } };
}

/** The colour at `key`, or the texture that replaces it. */
export function readTexture(owner: Section, key: string): TextureInput | undefined {
  const constant = readColor(owner, key);
  const file = owner.optional(`${key}-texture`, text);
  return file === undefined ? constant : owner.trace(surfaceMap(file), `${key}-texture`);
}
