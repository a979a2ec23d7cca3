import { color, positive, wholeIn } from '../../../domain/codec/leaves.js';
import { IDENTITY, mapVec3, multiply, subtract, type Vec3 } from '../../../domain/matrix.js';
import { once } from '../../../domain/once.js';
import type { TextureInput } from '../../../domain/scene/texture.js';
import { encodePfm } from '../../images/pfm.js';
import { FLIP_V, ORIGIN, SWAP_UV } from '../conventions.js';
import type { Section } from '../section.js';
import { readPlaneTransform } from './transforms.js';
import { type Context, readFlag, readPath, type Use } from './values.js';
import { readFilter, readFlips, readVolume, wrapMode } from './volumes.js';

const MAX_CELLS = 4096;

/** The fields that all 2D textures have, as those of a native bitmap. */
function readLookup(texture: Section, use: Use) {
  const m = multiply(
    // Atrc's v = 0 is an image's top row.
    FLIP_V,
    readFlips(texture, ['inv_u', 'inv_v']),
    readFlag(texture, 'swap_uv') ? SWAP_UV : IDENTITY,
    readPlaneTransform(texture),
    use.upsideDown ? FLIP_V : IDENTITY,
  );
  return {
    type: 'bitmap',
    encoding: 'linear',
    uv: { matrix: [m[0], m[1], m[3], m[4], m[5], m[7]] },
    wrap: texture.optional('wrap_u', wrapMode) ?? 'clamp',
    wrapV: texture.optional('wrap_v', wrapMode) ?? 'clamp',
  } as const;
}

/** A grey PFM of one texel a cell, 0 in the top left one. Unlike a native checker, an image obeys wrap modes. */
function checkerImage(cells: number, { reserve }: Context): Uint8Array {
  reserve(4 * cells * cells);
  const color = new Float32Array(cells * cells).map((_, at) => ((at % cells) + Math.floor(at / cells)) % 2);
  return encodePfm({ width: cells, height: cells, color });
}

function readTexture(texture: Section, context: Context, use: Use): TextureInput {
  const lookup = readLookup(texture, use);
  const power = (texture.optional('inv_gamma', positive) ?? 1) * (use.power ?? 1);
  const shade = (rgb: Vec3): Vec3 => mapVec3(rgb, (value) => (use.scalar ? rgb[0] : value) ** power);
  const image = (): TextureInput =>
    texture.trace({
      ...lookup,
      file: readPath(texture, 'filename'),
      filter: readFilter(texture),
      channel: use.scalar ? 'red' : 'rgb',
      power,
    } as const);
  const read = texture.choose<() => TextureInput>('type', {
    constant: () => shade(texture.required('texel', color, ORIGIN)),
    image,
    hdr: image,
    checker_board() {
      const cells = texture.required('grid_count', wholeIn(1, MAX_CELLS), 1);
      const odd = shade(texture.optional('color1', color) ?? [0, 0, 0]);
      const even = shade(texture.optional('color2', color) ?? [1, 1, 1]);
      const file = `checker-${cells}.pfm`;
      once(context.images, file, () => checkerImage(cells, context));
      return { ...lookup, file, filter: 'nearest', scale: subtract(odd, even), offset: even };
    },
    solid_image() {
      const volume = readVolume(texture.child('tex3d'), IDENTITY, { ...use, power });
      return typeof volume === 'number' || 'length' in volume ? volume : { ...volume, type: 'grid' };
    },
  });
  return read?.() ?? 1;
}

/** Reads the textures of one material or light. */
export function texturesOf(owner: Section, context: Context) {
  return {
    required: (key: string, use: Use = {}): TextureInput => readTexture(owner.child(key), context, use),
    optional: (key: string, use: Use = {}): TextureInput | undefined =>
      owner.within(key, (texture) => readTexture(texture, context, use)),
  };
}

export type Textures = ReturnType<typeof texturesOf>;
