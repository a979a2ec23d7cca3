// What lies between a lobe and the outside: coats, normal maps and the faces of a sheet. Each layer maps the directions
// above it to directions below it, which keep their side of the surface, and multiplies the light by a weight.
import { flipped } from '../bsdfs/directions';
import { fresnelBetween, refractedCosine } from '../bsdfs/fresnel';
import { Highlight } from '../bsdfs/highlight';
import { exp4 } from '../math/elementary';
import { Frame } from '../math/frame';
import { min } from '../math/scalar';
import { broadcast, isBlack, negate, Spectrum, scale, times, Vec3, xOf, zOf } from '../math/vector';
import { Records } from '../memory/arrays';
import { BsdfSample, Lobe, TransportMode } from '../records/bsdf';
import { adjointFactor, isUnlit, outOfWedge } from './shading-frame';

export const enum LayerKind {
  /** The outside itself, where every chain of layers ends. */
  Outside,
  /**
   * A dielectric on both faces (Weidlich and Wilkie 2007). Directions refract into it as if it were smooth, and light
   * that it reflects back inside is lost. What it reflects on top is a lobe of its own.
   */
  Coat,
  /** The coat of a principled BSDF, which dims itself. The layer only tells how often to sample the top. */
  Clearcoat,
  /** A bump or normal map on a part of a material. */
  Tilt,
  /** Black from behind, unless what is below it transmits. */
  OneSided,
  /** The faces of a two-faced sheet. Each sees its side as the front, and absorbs what would be transmitted. */
  Front,
  Back,
}

@unmanaged
export class Layer {
  /** A coat's optical depth, head-on. */
  depth: Spectrum;
  kind: i32;
  /** The layers of a material are numbered and linked by `next`, each after its `outer` one, from the outside at 0. */
  index: i32;
  next: Layer | null;
  outer: Layer;
  /** All the `Lobe`s that are seen through it. */
  lobes: i32;
  /** A coat's index of refraction. */
  eta: f32;
  /** A clear coat's highlight, and its weight. */
  top: Highlight;
  weight: f32;
  /** A tilt's frame, in the frame above it. */
  frame: Frame;

  isFace(): bool {
    return this.kind === LayerKind.Front || this.kind === LayerKind.Back;
  }

  /** What a coat does not absorb on the way in and out, at these cosines inside it. */
  unabsorbed(first: f32, second: f32): Spectrum {
    return isBlack(this.depth) ? broadcast(1) : exp4(scale(this.depth, -(first + second) / (first * second)));
  }
}

/** A pair of directions just below one layer. */
@unmanaged
export class LayerDirections {
  wo: Vec3;
  wi: Vec3;
  /** The product of the weights of this layer and those above it. */
  weight: Spectrum;
  /** Solid angle here per solid angle outside, about `wi`; 0 if either direction does not get here. */
  jacobian: f32;
  /** The share of the light along `wo` that this layer keeps out. */
  reflectance: f32;
  /** The share of it that gets here from the outside, absorption aside. */
  transmittance: f32;
}

/** The directions of one call below each layer, on the scratch stack. */
@unmanaged
export class LayerQuery {
  outside: Layer;
  directions: Records<LayerDirections>;
  mode: TransportMode;

  below(layer: Layer): LayerDirections {
    return this.directions.at(layer.index);
  }
}

function cosineOf(w: Vec3): f32 {
  return abs<f32>(zOf(w));
}

/** `w` beyond a boundary of relative index `eta`, but on its own side of the surface. Its z is 0 if it is reflected. */
function refracted(w: Vec3, eta: f32): Vec3 {
  return f32x4.replace_lane(scale(w, 1 / eta), 2, copysign<f32>(refractedCosine(zOf(w), eta), zOf(w)));
}

/** As `Bsdf.project`, where the normal above a tilt stands for the geometric one. */
function project(tilt: Layer, w: Vec3): v128 {
  return f32x4.replace_lane(tilt.frame.toLocal(w), 3, zOf(w));
}

function directionBelow(layer: Layer, w: Vec3): Vec3 {
  if (layer.kind === LayerKind.Coat) return refracted(w, layer.eta);
  if (layer.kind === LayerKind.Tilt) return outOfWedge(project(layer, w));
  return layer.kind === LayerKind.Back ? flipped(w) : w;
}

function directionAbove(layer: Layer, w: Vec3): Vec3 {
  if (layer.kind === LayerKind.Coat) return refracted(w, 1 / layer.eta);
  if (layer.kind !== LayerKind.Tilt) return directionBelow(layer, w);
  const above = layer.frame.toWorld(w);
  return zOf(above) * zOf(w) < 0 ? negate(above) : above;
}

function reflectanceOf(layer: Layer, above: Vec3, below: Vec3): f32 {
  if (layer.kind === LayerKind.Coat) return fresnelBetween(cosineOf(above), cosineOf(below), layer.eta);
  // The estimate must never be 1, or the base would be left out.
  if (layer.kind === LayerKind.Clearcoat) return layer.weight * min(0.9, xOf(layer.top.albedo(cosineOf(above))));
  const hidesBack = layer.isFace() || (layer.kind === LayerKind.OneSided && (layer.lobes & Lobe.Transmission) === 0);
  return hidesBack && zOf(below) < 0 ? 1 : 0;
}

/** Solid angle below per solid angle above, about `wi`; 0 if it does not pass the layer. */
function jacobianOf(query: LayerQuery, layer: Layer): f32 {
  const above = query.below(layer.outer).wi;
  const below = query.below(layer).wi;
  if (zOf(above) * zOf(below) === 0 || (layer.isFace() && zOf(below) < 0)) return 0;
  return layer.kind === LayerKind.Coat ? cosineOf(above) / (cosineOf(below) * layer.eta * layer.eta) : 1;
}

function weightOf(query: LayerQuery, layer: Layer, specular: bool): Spectrum {
  const above = query.below(layer.outer);
  const below = query.below(layer);
  if (layer.kind === LayerKind.Coat) {
    const leaving: f32 = 1 - fresnelBetween(cosineOf(above.wi), cosineOf(below.wi), layer.eta);
    return scale(layer.unabsorbed(cosineOf(below.wo), cosineOf(below.wi)), (1 - below.reflectance) * leaving);
  }
  if (layer.kind !== LayerKind.Tilt) return broadcast(1);
  const o = project(layer, above.wo);
  const i = project(layer, above.wi);
  if (!specular && isUnlit(layer.lobes, o, i, query.mode)) return broadcast(0);
  return broadcast(query.mode === TransportMode.Importance ? adjointFactor(o, i) : 1);
}

/** Takes `wo` down through all the layers. */
export function descendOutgoing(query: LayerQuery, wo: Vec3): void {
  query.directions.at(0).wo = wo;
  query.directions.at(0).transmittance = 1;
  let layer = query.outside.next;
  while (layer) {
    const above = query.below(layer.outer);
    const below = query.below(layer);
    below.wo = directionBelow(layer, above.wo);
    below.reflectance = above.transmittance > 0 ? reflectanceOf(layer, above.wo, below.wo) : 1;
    below.transmittance = above.transmittance * (1 - below.reflectance);
    layer = layer.next;
  }
}

/** Then takes `wi` down through all the layers. */
export function descendIncident(query: LayerQuery, wi: Vec3, specular: bool): void {
  query.directions.at(0).wi = wi;
  query.directions.at(0).weight = broadcast(1);
  query.directions.at(0).jacobian = 1;
  let layer = query.outside.next;
  while (layer) {
    const above = query.below(layer.outer);
    const below = query.below(layer);
    below.wi = directionBelow(layer, above.wi);
    below.jacobian = above.jacobian > 0 && below.transmittance > 0 ? above.jacobian * jacobianOf(query, layer) : 0;
    if (below.jacobian > 0) below.weight = times(above.weight, weightOf(query, layer, specular));
    layer = layer.next;
  }
}

/** Or takes a sample of a lobe under `innermost` up to the outside. False if it does not get there. */
export function ascend(query: LayerQuery, innermost: Layer, sample: BsdfSample): bool {
  const specular = (sample.lobe & Lobe.Specular) !== 0;
  for (let layer = innermost; layer.kind !== LayerKind.Outside; layer = layer.outer) {
    query.below(layer).wi = sample.wi;
    sample.wi = directionAbove(layer, sample.wi);
    query.below(layer.outer).wi = sample.wi;
    const jacobian = jacobianOf(query, layer);
    if (jacobian === 0) return false;
    sample.weight = times(sample.weight, weightOf(query, layer, specular));
    if (!specular) sample.pdf *= jacobian;
  }
  return true;
}
