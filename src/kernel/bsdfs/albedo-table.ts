// Tables of two numbers that depend on a direction and on the shape of some microfacets, such as their albedo.
// scripts/albedo-tables makes them, in the coordinates that this file defines, and says what each one holds.
import { clamp, min, square } from '../math/scalar';
import { mix, Vec3, xOf, yOf, zOf } from '../math/vector';
import { borrow } from '../memory/scratch';
import { MIN_ALPHA, Microfacets } from './microfacets';

/** Pairs of floats. The axes are listed from the innermost, by their numbers of nodes. */
@unmanaged
export class AlbedoTable {
  readonly values: usize;
  /** After its elevations, a row has one more pair: the cosine-weighted means over all directions. */
  readonly elevations: i32;
  readonly azimuths: i32;
  /** Of the larger α. */
  readonly alphas: i32;
  /** Of the smaller α over the larger. A table of isotropic facets may use this axis for another parameter. */
  readonly ratios: i32;
  /** Of a further parameter, which depends on the table. */
  readonly extras: i32;
}

/** The tables that one material needs. */
@unmanaged
export class AlbedoTables {
  readonly mirror: AlbedoTable;
  /** For light that meets a denser medium, and a thinner one. */
  readonly entering: AlbedoTable;
  readonly leaving: AlbedoTable;
  readonly covered: AlbedoTable;
  readonly sheen: AlbedoTable;
  /** For light inside covered glass, where the outside is the denser medium, and the thinner one. */
  readonly enteringCover: AlbedoTable;
  readonly leavingCover: AlbedoTable;
}

const PAIR_BYTES = 8;

/** From 0 to just below the last of `count` nodes. */
function positionOn(coordinate: f32, count: i32): f32 {
  return clamp(coordinate, 0, 0.99999) * ((count - 1) as f32);
}

/** The node at a `positionOn` or below it. Adding 1.5·2²³ rounds it into the low bits, faster than a conversion. */
function nodeBelow(position: f32): i32 {
  const centred: f32 = position - 0.5;
  return reinterpret<i32>(centred + 12582912) & 0xffff;
}

/** A table at one shape of facets, which leaves the direction open. */
@unmanaged
export class AlbedoSlice {
  table: AlbedoTable;
  /** The row of the nodes below. The shares are those of the nodes above. */
  row: usize;
  alphaShare: f32;
  ratioShare: f32;
  extraShare: f32;
  /** Bytes from one node to the next. */
  alphaStride: i32;
  extraStride: i32;
  /** Whether it is isotropic and at the first node of the extra axis, as most are. */
  isPlain: bool;

  /** The pair for a direction from `tableCoordinates`, in the first two lanes. */
  at(coordinates: v128): v128 {
    const elevations = this.table.elevations;
    const position = positionOn(xOf(coordinates), elevations);
    const node = nodeBelow(position);
    const pairs = this.twoPairs(node, yOf(coordinates));
    return mix(pairs, v128.shuffle<f32>(pairs, pairs, 2, 3, 2, 3), position - (node as f32));
  }

  means(): v128 {
    return this.twoPairs(this.table.elevations, 0);
  }

  /** Those of an elevation and of the next, which one load gets. */
  private twoPairs(elevation: i32, azimuth: f32): v128 {
    const first = this.row + ((elevation * PAIR_BYTES) as usize);
    return this.isPlain ? this.alongAlpha(first) : this.alongAll(first, azimuth);
  }

  private alongAlpha(address: usize): v128 {
    return mix(v128.load(address), v128.load(address + (this.alphaStride as usize)), this.alphaShare);
  }

  private alongExtra(address: usize): v128 {
    const below = this.alongAlpha(address);
    return this.extraShare > 0
      ? mix(below, this.alongAlpha(address + (this.extraStride as usize)), this.extraShare)
      : below;
  }

  private alongAll(first: usize, azimuth: f32): v128 {
    if (azimuth === 0 && this.ratioShare === 0) return this.alongExtra(first);
    const table = this.table;
    const position = positionOn(azimuth, table.azimuths);
    const node = nodeBelow(position);
    const rowStride = ((table.elevations + 1) * PAIR_BYTES) as usize;
    const rounder = first + (node as usize) * rowStride;
    const narrower = rounder + ((this.alphaStride * table.alphas) as usize);
    const share = position - (node as f32);
    return mix(
      mix(this.alongExtra(rounder), this.alongExtra(rounder + rowStride), share),
      mix(this.alongExtra(narrower), this.alongExtra(narrower + rowStride), share),
      this.ratioShare,
    );
  }
}

/** `ratio` and `extra` are the coordinates on their axes, from 0 to 1. */
export function sliceAt(table: AlbedoTable, alpha: f32, ratio: f32, extra: f32): AlbedoSlice {
  const slice = borrow<AlbedoSlice>();
  const narrowest = sqrt<f32>(MIN_ALPHA);
  const position = positionOn((sqrt<f32>(alpha) - narrowest) * (1 / (1 - narrowest)), table.alphas);
  const node = nodeBelow(position);
  let planes = node;
  slice.table = table;
  slice.alphaShare = position - (node as f32);
  slice.isPlain = ratio === 0 && extra === 0;
  slice.alphaStride = (table.elevations + 1) * table.azimuths * PAIR_BYTES;
  if (!slice.isPlain) {
    const ratioPosition = positionOn(ratio, table.ratios);
    const ratioNode = nodeBelow(ratioPosition);
    const extraPosition = positionOn(extra, table.extras);
    const extraNode = nodeBelow(extraPosition);
    slice.ratioShare = ratioPosition - (ratioNode as f32);
    slice.extraShare = extraPosition - (extraNode as f32);
    slice.extraStride = slice.alphaStride * table.alphas * table.ratios;
    planes += (extraNode * table.ratios + ratioNode) * table.alphas;
  }
  slice.row = table.values + ((planes * slice.alphaStride) as usize);
  return slice;
}

export function sliceFor(table: AlbedoTable, facets: Microfacets, extra: f32): AlbedoSlice {
  const smaller = min(xOf(facets.alpha), yOf(facets.alpha));
  return sliceAt(
    table,
    facets.roughness,
    facets.isAnisotropic() ? 1 - sqrt<f32>(smaller / facets.roughness) : 0,
    extra,
  );
}

/**
 * (elevation, azimuth, scale of the loss, scale of the cosine to a facet), where `spread` is the sine of the direction
 * times its α. Narrow lobes lose light only where the cosine is as small as the spread, so the nodes gather there.
 */
export function coordinatesOf(cosine: f32, spread: f32, azimuth: f32, alpha: f32): v128 {
  const stretched = cosine / (cosine + spread);
  const elevation: f32 = 0.6 * sqrt<f32>(stretched) + 0.4 * cosine;
  return f32x4(elevation, azimuth, square(1 - stretched) + square(alpha), cosine + 0.5 * spread);
}

/** The coordinates of a direction on either side of rough facets. */
export function tableCoordinates(facets: Microfacets, w: Vec3): v128 {
  const cosine = abs<f32>(zOf(w));
  const sine = sqrt<f32>(square(xOf(w)) + square(yOf(w)));
  const alpha = facets.roughness;
  if (!facets.isAnisotropic() || sine < 1e-6) return coordinatesOf(cosine, alpha * sine, 0, alpha);
  const turned = facets.turn(w);
  const spread = sqrt<f32>(square(xOf(turned) * xOf(facets.alpha)) + square(yOf(turned) * yOf(facets.alpha)));
  const along = abs<f32>(xOf(facets.alpha) === alpha ? xOf(turned) : yOf(turned));
  // A blend of the cosines to the rougher axis, before and after stretching by α.
  return coordinatesOf(cosine, spread, along * (0.75 / sine + (0.25 * alpha) / spread), alpha);
}
