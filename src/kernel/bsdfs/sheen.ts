// The "Charlie" sheen of Conty and Kulla 2017, as in KHR_materials_sheen.
import { exp4, log4, pow } from '../math/elementary';
import { INV_TWO_PI, max, min, square } from '../math/scalar';
import {
  broadcast,
  lengthSquared,
  maxComponent,
  maxLanes,
  minLanes,
  minus,
  mix,
  over,
  plus,
  plusScaled,
  Spectrum,
  scale,
  times,
  Vec3,
  wOf,
  xOf,
  yOf,
  zOf,
} from '../math/vector';
import { borrow } from '../memory/scratch';
import { AlbedoSlice, coordinatesOf } from './albedo-table';

/** A narrower sheen would show only within a degree of the horizon. */
const MIN_ROUGHNESS: f32 = 0.07;
/** Towards the horizon, Smith's Λ grows as 1 over the cosine. The fit strays from that, so it ends at this cosine. */
const MIN_FITTED_COSINE: f32 = 0.002;

@unmanaged
export class Sheen {
  color: Spectrum;
  /** The first four coefficients of the paper's fit of ln Λ. The fifth is `offset`. */
  fit: v128;
  offset: f32;
  /** The largest channel of `color`. */
  weight: f32;
  /** The square root of α. */
  roughness: f32;
  exponent: f32;
  normalization: f32;
  /** Of the table `sheen`. */
  slice: AlbedoSlice;

  /** On the nine nodes for a layer's roughness in other tables. The first node stands for the narrowest sheen. */
  layerCoordinate(): f32 {
    const second: f32 = 0.125;
    return min(this.roughness, ((this.roughness - MIN_ROUGHNESS) * second) / (second - MIN_ROUGHNESS));
  }

  /** In the first two lanes: the albedo of a white sheen, and the part of it that a whole coat sends back down. */
  albedos(w: Vec3): v128 {
    return this.slice.at(coordinatesOf(abs<f32>(zOf(w)), sqrt<f32>(square(xOf(w)) + square(yOf(w))), 0, 1));
  }
}

/** It leaves `slice` to the caller. */
export function borrowSheen(color: Spectrum, perceptualRoughness: f32): Sheen {
  const sheen = borrow<Sheen>();
  const roughness = max(MIN_ROUGHNESS, perceptualRoughness);
  const alpha = square(roughness);
  const blend = square(1 - alpha);
  sheen.color = color;
  sheen.weight = maxComponent(color);
  sheen.roughness = roughness;
  sheen.fit = mix(f32x4(21.5473, 3.82987, 0.19823, -1.9776), f32x4(25.3245, 3.32435, 0.16801, -1.27393), blend);
  sheen.offset = -4.32054 - 0.53913 * blend;
  sheen.exponent = 0.5 / alpha;
  // Below a roughness of 0.26 the fit shadows too little, and the albedo would reach 3.2 without this limit.
  const limit = min(1, roughness / (0.211 + 0.2 * roughness));
  sheen.normalization = limit * (2 + 1 / alpha) * INV_TWO_PI;
  return sheen;
}

/** Λ of one direction plus Λ of the other. */
function lambdas(sheen: Sheen, first: f32, second: f32): f32 {
  const cosines = f32x4(first, second, 0.5, 0.5);
  const fitted = maxLanes(cosines, broadcast(MIN_FITTED_COSINE));
  // The fit is mirrored about a cosine of ½, where the third lane evaluates it.
  const x = maxLanes(broadcast(1e-9), minLanes(fitted, minus(broadcast(1), fitted)));
  const fit = sheen.fit;
  const curve = over(broadcast(xOf(fit)), plusScaled(broadcast(1), exp4(scale(log4(x), zOf(fit))), yOf(fit)));
  const logs = plus(plusScaled(curve, x, wOf(fit)), broadcast(sheen.offset));
  const twice: f32 = 2 * zOf(logs);
  const both = exp4(
    f32x4(first < 0.5 ? xOf(logs) : twice - xOf(logs), second < 0.5 ? yOf(logs) : twice - yOf(logs), 0, 0),
  );
  const extended = over(times(both, fitted), maxLanes(cosines, broadcast(1e-20)));
  return xOf(extended) + yOf(extended);
}

/** The BRDF times the cosine at `wi`. Both directions have z above 0. */
export function evaluateSheen(sheen: Sheen, wo: Vec3, wi: Vec3): Spectrum {
  const half = plus(wo, wi);
  const sin2 = (square(xOf(half)) + square(yOf(half))) / lengthSquared(half);
  if (!(sin2 > 1e-12)) return broadcast(0);
  const distribution = sheen.normalization * pow(sin2, sheen.exponent);
  return scale(sheen.color, distribution / (4 * zOf(wo) * (1 + lambdas(sheen, zOf(wo), zOf(wi)))));
}
