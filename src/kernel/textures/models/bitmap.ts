import { floorLanes } from '../../math/lanes';
import {
  average,
  broadcast,
  dot,
  length,
  maxLanes,
  minus,
  mix,
  plus,
  Spectrum,
  scale,
  times,
  Vec3,
  vec3,
  xOf,
  yOf,
} from '../../math/vector';
import { ReadonlySlice } from '../../memory/arrays';
import { Lattice, raised } from '../../records/lattice';
import { Surface } from '../../records/surface';
import { PlanarTexture } from '../../records/texture';
import { thresholded } from '../threshold';
import { VertexChannel, vertexValue } from '../vertex-values';

/** How a texel is stored, and whether one channel of it is read or three. */
export enum TexelFormat {
  Grey8,
  Color8,
  Grey16,
  Color16,
  GreyFloat,
  ColorFloat,
}

/** An image as its file stores it. Integers become linear through a table, so textures can share the texels. */
@unmanaged
export class BitmapTexture extends PlanarTexture {
  /** If `mixesChannels`, the weights that make one value of the three. */
  readonly channelWeights: Spectrum;
  readonly factor: Spectrum;
  readonly offset: Spectrum;
  readonly lattice: Lattice;
  /** The first channel to read of the bottom left texel. */
  readonly texels: usize;
  /** Bytes to the next texel on the right, and to the one above. */
  readonly columnStride: i32;
  readonly rowStride: i32;
  readonly linear: ReadonlySlice<f32>;
  readonly format: TexelFormat;
  /** No texel and no result is less than this. */
  readonly min: f32;
  readonly power: f32;
  readonly threshold: f32;
  /** What of the mesh's vertices multiplies the value. */
  readonly vertexChannel: VertexChannel;
  readonly mixesChannels: bool;
  readonly hasThreshold: bool;
  /** Whether any of `channelWeights`, `power`, `factor`, `offset`, `vertexChannel` and `threshold` has an effect. */
  readonly adjusted: bool;

  addressOf(column: i32, row: i32): usize {
    return this.texels + ((column * this.columnStride + row * this.rowStride) as usize);
  }
}

function greyTexel<T>(linear: ReadonlySlice<f32>, address: usize): Spectrum {
  return broadcast(linear.get(load<T>(address) as i32));
}

function colorTexel<T>(linear: ReadonlySlice<f32>, address: usize): Spectrum {
  const channels = changetype<ReadonlySlice<T>>(address);
  const red = linear.get(channels.get(0) as i32);
  return vec3(red, linear.get(channels.get(1) as i32), linear.get(channels.get(2) as i32));
}

function texelAt(bitmap: BitmapTexture, address: usize): Spectrum {
  switch (bitmap.format) {
    case TexelFormat.Grey8:
      return greyTexel<u8>(bitmap.linear, address);
    case TexelFormat.Color8:
      return colorTexel<u8>(bitmap.linear, address);
    case TexelFormat.Grey16:
      return greyTexel<u16>(bitmap.linear, address);
    case TexelFormat.Color16:
      return colorTexel<u16>(bitmap.linear, address);
    case TexelFormat.GreyFloat:
      return maxLanes(v128.load32_splat(address), broadcast(bitmap.min));
    case TexelFormat.ColorFloat:
      return maxLanes(v128.load(address), broadcast(bitmap.min));
    default:
      return unreachable();
  }
}

function filtered(bitmap: BitmapTexture, point: Vec3): Spectrum {
  const lattice = bitmap.lattice;
  if (lattice.excludes(point)) return broadcast(lattice.borderAt(point));
  const folded = lattice.fold(point);
  if (lattice.nearest) {
    const cell = lattice.cellOf(folded);
    return texelAt(bitmap, bitmap.addressOf(i32x4.extract_lane(cell, 0), i32x4.extract_lane(cell, 1)));
  }
  const centred = minus(folded, broadcast(0.5));
  const below = floorLanes(centred);
  const share = minus(centred, below);
  const lower = lattice.lower(below);
  const upper = lattice.upper(below);
  const left = i32x4.extract_lane(lower, 0);
  const bottomLeft = bitmap.addressOf(left, i32x4.extract_lane(lower, 1));
  const topLeft = bitmap.addressOf(left, i32x4.extract_lane(upper, 1));
  const toRight = ((i32x4.extract_lane(upper, 0) - left) * bitmap.columnStride) as usize;
  const bottom = mix(texelAt(bitmap, bottomLeft), texelAt(bitmap, bottomLeft + toRight), xOf(share));
  const top = mix(texelAt(bitmap, topLeft), texelAt(bitmap, topLeft + toRight), xOf(share));
  return mix(bottom, top, yOf(share));
}

function adjust(bitmap: BitmapTexture, texel: Spectrum, surface: Surface | null): Spectrum {
  let color = bitmap.mixesChannels ? broadcast(dot(texel, bitmap.channelWeights)) : texel;
  if (bitmap.power !== 1) color = raised(color, bitmap.power);
  color = plus(times(color, bitmap.factor), bitmap.offset);
  if (bitmap.vertexChannel !== VertexChannel.None) color = times(color, vertexValue(bitmap.vertexChannel, surface));
  return bitmap.hasThreshold ? thresholded(color, bitmap.threshold) : maxLanes(color, broadcast(bitmap.min));
}

function bitmapColor(bitmap: BitmapTexture, point: Vec3, surface: Surface | null): Spectrum {
  const texel = filtered(bitmap, point);
  // The fourth lane of a float texel is whatever follows it in memory.
  return bitmap.adjusted ? adjust(bitmap, texel, surface) : f32x4.replace_lane(texel, 3, 0);
}

/** The point of the image's plane. (u, v) are of set 0, which stands in for a set that the surface lacks. */
function pointFor(bitmap: BitmapTexture, u: f32, v: f32, surface: Surface | null): Vec3 {
  if (bitmap.uvSet === 0 || !surface) return bitmap.place(u, v);
  const uvs = surface.extraUvs(bitmap.uvSet);
  const uv = uvs ? surface.interpolate(uvs, 2) : vec3(u, v, 0);
  return bitmap.place(xOf(uv), yOf(uv));
}

export function evaluateBitmap(bitmap: BitmapTexture, u: f32, v: f32, surface: Surface | null): Spectrum {
  return bitmapColor(bitmap, pointFor(bitmap, u, v, surface), surface);
}

/** The central difference over one texel each way: per texel, or else per length of `along`. */
function slopeAlong(bitmap: BitmapTexture, surface: Surface, point: Vec3, along: Vec3, perTexel: bool): f32 {
  const texels = length(times(along, bitmap.lattice.size));
  if (texels === 0) return 0;
  const step = scale(along, 1 / texels);
  const ahead = bitmapColor(bitmap, plus(point, step), surface);
  const rise = average(minus(ahead, bitmapColor(bitmap, minus(point, step), surface)));
  return perTexel ? 0.5 * rise : 0.5 * rise * texels;
}

export function bitmapSlope(bitmap: BitmapTexture, surface: Surface, perTexel: bool): Vec3 {
  const point = pointFor(bitmap, surface.u, surface.v, surface);
  return vec3(
    slopeAlong(bitmap, surface, point, bitmap.alongU, perTexel),
    slopeAlong(bitmap, surface, point, bitmap.alongV, perTexel),
    0,
  );
}
