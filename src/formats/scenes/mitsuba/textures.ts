import { clamp } from '../../../domain/clamp.js';
import { luminance } from '../../../domain/frame.js';
import { LIMITS } from '../../../domain/limits.js';
import { IDENTITY, type Matrix, multiply, scaling, subtract, translation, type Vec3 } from '../../../domain/matrix.js';
import { once } from '../../../domain/once.js';
import type { TextureInput } from '../../../domain/scene/texture.js';
import { encodePngSamples } from '../../images/png.js';
import { FLIP_V, isConstant, isFloatImage, SWAP_UV, scaledTexture, times } from '../conventions.js';
import type { Plugin } from '../xml/plugin.js';
import type { Context, Mapping } from './context.js';
import { blackbody, colorOf, tabulated } from './spectra.js';

const MAPPINGS: Readonly<Record<Mapping, Matrix>> = { same: IDENTITY, flipped: FLIP_V, swapped: SWAP_UV };

/** The change from the shape's coordinates to the texture's own, followed by `last`. */
function uvOf(texture: Plugin, { mapping }: Context, last: Matrix = IDENTITY) {
  const both = texture.number('uvscale') ?? 1;
  const m = multiply(
    last,
    translation([texture.number('uoffset') ?? 0, texture.number('voffset') ?? 0, 0]),
    scaling([texture.number('uscale') ?? both, texture.number('vscale') ?? both, 1]),
    texture.transform('to_uv'),
    MAPPINGS[mapping],
  );
  const matrix = [m[0], m[1], m[3], m[4], m[5], m[7]];
  return matrix.join() === '1,0,0,0,1,0' ? undefined : { matrix };
}

const WRAPS = {
  repeat: 'repeat',
  mirror: 'mirror',
  clamp: 'clamp',
  zero: 'black',
  black: 'black',
  one: 'white',
  white: 'white',
} as const;
const FILTERS = { nearest: 'nearest', bilinear: 'linear', trilinear: 'linear', ewa: 'linear' } as const;
const CHANNELS = { '': 'rgb', r: 'red', g: 'green', b: 'blue', a: 'alpha', y: 'luminance' } as const;

/** An image file and how it is decoded. Mitsuba takes integers for sRGB in every slot, unless told otherwise. */
export function imageIn(plugin: Plugin) {
  const file = plugin.needed('filename');
  const [gamma = 0, raw] = [plugin.number('gamma'), plugin.flag('raw')];
  const usual = raw || (gamma === 0 && isFloatImage(file)) ? 'linear' : 'srgb';
  plugin.ignore('cache', 'maxAnisotropy', 'accel', 'format');
  return { type: 'bitmap', file, encoding: gamma > 0 ? gamma : usual } as const;
}

function bitmap(texture: Plugin, context: Context): TextureInput {
  const wrap = texture.choice('wrap_mode', WRAPS) ?? 'repeat';
  return {
    ...imageIn(texture),
    channel: texture.choice('channel', CHANNELS),
    filter: texture.choice('filter_type', FILTERS),
    wrap: texture.choice('wrapModeU', WRAPS) ?? wrap,
    wrapV: texture.choice('wrapModeV', WRAPS) ?? wrap,
    // Mitsuba's v = 0 is an image's top row.
    uv: uvOf(texture, context, FLIP_V),
  };
}

function scaled(texture: Plugin, context: Context, depth: number): TextureInput {
  const [unnamed] = texture.nested('texture', (name) => name !== 'scale' && name !== 'value');
  const inner = unnamed ? textureOf(unnamed, context, depth + 1) : textureIn(texture, 'value', context, depth + 1);
  const factor = colorIn(texture, 'scale', context) ?? 1;
  if (inner !== undefined && !isConstant(inner) && inner.type === 'vertex-color' && factor !== 1) {
    texture.warn('vertex colours cannot be scaled; they are used as they are');
  }
  return scaledTexture(inner ?? 1, factor);
}

const GRID_TEXELS = 512;

/** Lines along the whole values of u and v, drawn into an image that repeats. */
function gridLines(texture: Plugin, context: Context): TextureInput {
  const halfWidth = (texture.number('lineWidth') ?? 0.01) * GRID_TEXELS;
  const file = `#grid ${halfWidth}`;
  const covered = (texel: number): number => clamp(halfWidth - Math.min(texel, GRID_TEXELS - 1 - texel), 0, 1);
  once(context.images, file, () => {
    const data = new Uint8Array(GRID_TEXELS ** 2).map((_, at) =>
      Math.round(255 * Math.max(covered(at % GRID_TEXELS), covered(Math.floor(at / GRID_TEXELS)))),
    );
    return encodePngSamples({ width: GRID_TEXELS, height: GRID_TEXELS, channels: 1, data });
  });
  const ground = times(colorIn(texture, 'color0', context) ?? 0.2, 1);
  const lines = times(colorIn(texture, 'color1', context) ?? 0.4, 1);
  return {
    type: 'bitmap',
    file,
    encoding: 'linear',
    offset: ground,
    scale: subtract(lines, ground),
    uv: uvOf(texture, context),
  };
}

function vertexColors(texture: Plugin): TextureInput {
  const name = texture.text('name') ?? 'vertex_color';
  if (name !== 'vertex_color') texture.warn(`the attribute "${name}" is not supported; vertex colours stand in`);
  return { type: 'vertex-color' };
}

const TYPES: Readonly<Record<string, (texture: Plugin, context: Context, depth: number) => TextureInput>> = {
  bitmap,
  checkerboard: (texture, context) => ({
    type: 'checker',
    off: colorIn(texture, 'color0', context) ?? 0.4,
    on: colorIn(texture, 'color1', context) ?? 0.2,
    uv: uvOf(texture, context),
  }),
  gridtexture: gridLines,
  scale: scaled,
  vertexcolors: vertexColors,
  mesh_attribute: vertexColors,
};

export function textureOf(texture: Plugin, context: Context, depth = 0): TextureInput | undefined {
  if (depth > LIMITS.includeDepth) return texture.fail('this <texture> contains itself, or too many others');
  const made = texture.choose(TYPES, 'grey stands in')?.(texture, context, depth) ?? 0.5;
  return isConstant(made) ? made : texture.trace(made);
}

/** Spectra that are written as objects. */
const SPECTRA: Readonly<Record<string, (spectrum: Plugin, balanced: boolean) => number | Vec3 | undefined>> = {
  uniform: (spectrum) => spectrum.number('value'),
  srgb: (spectrum) => spectrum.vector('color'),
  regular: tabulated,
  irregular: tabulated,
  d65: (spectrum) => times(spectrum.vector('color') ?? 1, spectrum.number('scale') ?? 1),
  blackbody: (spectrum) => blackbody(spectrum.number('temperature') ?? 6504),
};

/** A slot that has room for a constant only. */
export function colorIn(owner: Plugin, name: string, { legacy }: Context): number | Vec3 | undefined {
  const element = owner.property(name);
  const balanced = !legacy && owner.element.tag !== 'emitter';
  if (element?.attributes.type === undefined) return element && colorOf(owner, element, balanced);
  const spectrum = owner.open(element);
  return spectrum.choose(SPECTRA, `the default of "${name}" stands in`)?.(spectrum, balanced);
}

/** A constant or a texture. */
export function textureIn(owner: Plugin, name: string, context: Context, depth = 0): TextureInput | undefined {
  const element = owner.property(name);
  const isTexture = element?.tag === 'texture' && !Object.hasOwn(SPECTRA, element.attributes.type ?? '');
  return isTexture ? textureOf(owner.open(element), context, depth) : colorIn(owner, name, context);
}

/** A slot of which one number is read: a colour's luminance, or in the old versions its mean. */
export function amountIn(owner: Plugin, name: string, context: Context): TextureInput | undefined {
  return asAmount(textureIn(owner, name, context), context);
}

export function asAmount(value: TextureInput | undefined, { legacy }: Context): TextureInput | undefined {
  if (value === undefined || typeof value === 'number') return value;
  if (isConstant(value)) {
    const [r, g, b] = value as Vec3;
    if (r === g && g === b) return r;
    return legacy ? (r + g + b) / 3 : luminance(r, g, b);
  }
  return value.type === 'bitmap' && !value.channel && !legacy ? { ...value, channel: 'luminance' } : value;
}
