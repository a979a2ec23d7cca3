import { add, mapVec3, type Vec3 } from '../../../domain/matrix.js';
import type { BitmapInput, TextureInput } from '../../../domain/scene/texture.js';
import { isConstant, isFloatImage, scaledTexture, times } from '../conventions.js';
import type { Plugin } from '../xml/plugin.js';
import type { Context } from './context.js';
import { textureIn } from './textures.js';

/** What the largest channel of a reflectance above 1 is scaled to. */
const SCALED_MAXIMUM = 0.99;
/** Versions 2 and 3 refuse every colour above 1. Up to this, one is taken for a slight boost and not for a byte. */
const MAX_UNSCALED = 2;

const maxOf = (a: Vec3, b: Vec3): Vec3 => mapVec3(a, (value, channel) => Math.max(value, b[channel]));

/** The largest value in each channel, given that of an image's linear texels. */
function maximumOf(value: TextureInput, ofImage: (bitmap: BitmapInput) => number | Vec3): Vec3 {
  if (isConstant(value)) return times(value, 1);
  if (value.type === 'checker') return maxOf(times(value.on ?? 1, 1), times(value.off ?? 0, 1));
  if (value.type !== 'bitmap') return [1, 1, 1];
  const offset = times(value.offset ?? 0, 1);
  return maxOf(offset, add(offset, times(ofImage(value), value.scale ?? 1)));
}

export const conserves = (bsdf: Plugin): boolean => bsdf.flag('ensureEnergyConservation') ?? true;

/** The weights of lobes that are added, all scaled by one factor if their maxima sum to more than 1. */
export function withEnergyConserved(
  bsdf: Plugin,
  values: readonly TextureInput[],
  context: Context,
): readonly TextureInput[] {
  // Mitsuba compares in single precision, in which 0.8 + 0.2 is not above 1.
  const largest = (ofImage: (bitmap: BitmapInput) => number | Vec3): number =>
    Math.fround(Math.max(...values.map((value) => maximumOf(value, ofImage)).reduce(add)));
  // An image is read only if its type of sample leaves room for too large a value.
  if (!conserves(bsdf) || largest(({ file }) => (isFloatImage(file) ? Number.MAX_VALUE : 1)) <= 1) return values;
  const maximum = largest((bitmap) => (context.images.has(bitmap.file) ? 1 : context.maxima.of(bitmap)));
  if (maximum <= 1) return values;
  bsdf.warn(`"${bsdf.type}" would give back more light than it gets; as in Mitsuba, it is scaled to ${SCALED_MAXIMUM}`);
  return values.map((value) => scaledTexture(value, SCALED_MAXIMUM / maximum));
}

/** A share of the light, which should not be above 1. */
export function reflectanceIn(bsdf: Plugin, name: string, context: Context): TextureInput | undefined {
  const value = textureIn(bsdf, name, context);
  if (value === undefined) return undefined;
  if (context.legacy) return withEnergyConserved(bsdf, [value], context)[0];
  const element = bsdf.property(name);
  if (element?.tag !== 'rgb' || Math.max(...maximumOf(value, () => 1)) <= MAX_UNSCALED) return value;
  return bsdf.fail(`${name}: expected a colour from 0 to 1, found ${element.attributes.value}`, element);
}
