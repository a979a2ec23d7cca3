// Resolves a tree of mixes, coats and two-faced sheets at a point into a `LobeList`. The list is its own work list:
// an entry starts as a whole material, and splits in place until it is one model.
import { HighlightMaterial, lookUpHighlight } from '../bsdfs/highlight';
import { conductorOf } from '../bsdfs/models/conductor';
import { invisibleOf } from '../bsdfs/models/invisible';
import { amountAt, borrowBxdf, fractionAt, spectrumAt } from '../bsdfs/parameters';
import { Principled } from '../bsdfs/principled/records';
import { lookUpModel } from '../bsdfs/switch.generated';
import { Frame } from '../math/frame';
import { max } from '../math/scalar';
import { average, broadcast, plus, Spectrum, scale, times, Vec3 } from '../math/vector';
import { copyRecord } from '../memory/arrays';
import { borrow } from '../memory/scratch';
import { Bxdf, Lobe, Material } from '../records/bsdf';
import { Surface } from '../records/surface';
import { Texture } from '../records/texture';
import { Layer, LayerKind } from './layers';
import { LobeList, MIN_ALBEDO, WeightedLobe } from './lobe-list';
import { tiltFrame } from './tilt';

/** The materials that hold others. They are below 0 to differ from every `BxdfKind`. */
export const enum CompoundKind {
  Mix = -1,
  Coat = -2,
  TwoFaced = -3,
  Clearcoat = -4,
}

/**
 * A mix; or a two-faced sheet, with `first` in front; or a principled material as `second`, with the top of its clear
 * coat as `first`, which has only a `tilt`. Only a mix has a `ratio`.
 */
@unmanaged
export class PairMaterial extends Material {
  first: Material;
  second: Material;
  ratio: Texture;
}

@unmanaged
export class CoatMaterial extends HighlightMaterial {
  base: Material;
  thickness: Texture;
  absorption: Texture;
}

/** An entry of the list while it is being resolved. */
@unmanaged
class PendingLobe extends WeightedLobe {
  /** Its share in the material's colour: the weight without the opacities, and with what the coats absorb head-on. */
  share: Spectrum;
  /** What it stands for; null once it has its `bxdf`. */
  material: Material | null;
  /** Its shading frame, in world space. */
  frame: Frame;

  multiply(factor: Spectrum): void {
    this.weight = times(this.weight, factor);
    this.share = times(this.share, factor);
  }

  /** Inserts a copy after it. */
  split(): PendingLobe {
    const copy = borrow<PendingLobe>();
    copyRecord<PendingLobe>(copy, this);
    this.next = copy;
    return copy;
  }

  become(material: Material, part: i32): void {
    this.material = material;
    this.part = part;
  }

  resolve(bxdf: Bxdf): void {
    this.material = null;
    this.bxdf = bxdf;
  }
}

@unmanaged
class PendingList extends LobeList {
  lastLayer: Layer;
  /** The weight of the lobe that `eta` was taken from. */
  etaWeight: f32;
}

function borrowLayer(kind: LayerKind, index: i32): Layer {
  const layer = borrow<Layer>();
  layer.kind = kind;
  layer.index = index;
  layer.next = null;
  layer.lobes = Lobe.None;
  return layer;
}

/** Puts `lobe` below a new layer. */
function cover(list: PendingList, lobe: PendingLobe, kind: LayerKind): Layer {
  const layer = borrowLayer(kind, list.layerCount++);
  layer.outer = lobe.layer;
  list.lastLayer.next = layer;
  list.lastLayer = layer;
  lobe.layer = layer;
  return layer;
}

function applyTilt(list: PendingList, lobe: PendingLobe, material: Material, surface: Surface): void {
  const tilted = borrow<Frame>();
  tiltFrame(tilted, material, surface, lobe.frame.normal);
  const local = borrow<Frame>();
  local.tangent = lobe.frame.toLocal(tilted.tangent);
  local.bitangent = lobe.frame.toLocal(tilted.bitangent);
  local.normal = lobe.frame.toLocal(tilted.normal);
  cover(list, lobe, LayerKind.Tilt).frame = local;
  lobe.frame = tilted;
  lobe.tiltedPart = lobe.part;
}

/** The fields that every material has. Those of the outermost one are for `shade` to apply. */
function applyCommon(list: PendingList, lobe: PendingLobe, material: Material, surface: Surface): void {
  const opacity = opacityAt(material, surface);
  if (opacity < 1) {
    const clear = lobe.split();
    clear.resolve(invisibleOf(1));
    clear.weight = scale(lobe.weight, 1 - opacity);
    clear.share = broadcast(0);
    lobe.weight = scale(lobe.weight, opacity);
  }
  lobe.multiply(tintAt(material, surface));
  if (material.tilt) applyTilt(list, lobe, material, surface);
  if (material.oneSided) cover(list, lobe, LayerKind.OneSided);
}

/** Makes `lobe` the first of a pair, and returns a new one for the second. */
function splitPair(lobe: PendingLobe, pair: PairMaterial): PendingLobe {
  const second = lobe.split();
  second.become(pair.second, lobe.part + 1 + pair.first.parts);
  lobe.become(pair.first, lobe.part + 1);
  return second;
}

function expandMix(lobe: PendingLobe, mix: PairMaterial, surface: Surface): void {
  const ratio = fractionAt(mix.ratio, surface);
  if (ratio === 0) lobe.become(mix.first, lobe.part + 1);
  else if (ratio === 1) lobe.become(mix.second, lobe.part + 1 + mix.first.parts);
  else {
    splitPair(lobe, mix).multiply(broadcast(ratio));
    lobe.multiply(broadcast(1 - ratio));
  }
}

function expandTwoFaced(list: PendingList, lobe: PendingLobe, sheet: PairMaterial): void {
  lobe.share = scale(lobe.share, 0.5);
  cover(list, splitPair(lobe, sheet), LayerKind.Back);
  cover(list, lobe, LayerKind.Front);
}

/** Makes `lobe` the reflection off the top of the coat, and inserts the base after it. */
function expandCoat(list: PendingList, lobe: PendingLobe, material: CoatMaterial, surface: Surface): void {
  const top = conductorOf(lookUpHighlight(material, surface));
  const base = lobe.split();
  const coat = cover(list, base, LayerKind.Coat);
  coat.eta = top.highlight.eta;
  coat.depth = scale(spectrumAt(material.absorption, surface), amountAt(material.thickness, surface));
  base.become(material.base, lobe.part + 1);
  base.share = times(base.share, coat.unabsorbed(1, 1));
  lobe.resolve(top);
  lobe.coat = coat;
  lobe.strength = average(times(lobe.share, top.highlight.color));
}

function modelAt(material: Material, surface: Surface): Bxdf {
  if (material.isUniform() && !surface.changesIndex) return changetype<Bxdf>(material.baked);
  return lookUpModel(material, surface);
}

/** A copy, since the model may be baked. */
function withCoatNormal(model: Principled, normal: Vec3): Principled {
  const copy = borrow<Principled>();
  copyRecord<Principled>(copy, model);
  copy.coatNormal = normal;
  return copy;
}

/** Makes `lobe` the rest of a principled material, and inserts the top of its coat after it. Each has its own normal. */
function expandClearcoat(list: PendingList, lobe: PendingLobe, pair: PairMaterial, surface: Surface): void {
  const model = changetype<Principled>(modelAt(pair.second, surface));
  const coat = model.coat;
  const top = coat ? lobe.split() : lobe;
  if (coat) {
    top.part++;
    top.resolve(conductorOf(coat.top));
    top.weight = scale(top.weight, coat.weight);
    top.strength = average(top.share);
    if (model.refracts) cover(list, top, LayerKind.Front);
    if (pair.first.tilt) applyTilt(list, top, pair.first, surface);
    const layer = cover(list, lobe, LayerKind.Clearcoat);
    layer.top = coat.top;
    layer.weight = coat.weight;
    top.coat = layer;
  }
  lobe.part += 2;
  if (pair.second.tilt) applyTilt(list, lobe, pair.second, surface);
  lobe.resolve(top.frame === lobe.frame ? model : withCoatNormal(model, lobe.frame.toLocal(top.frame.normal)));
}

/** Counts a resolved lobe in the totals of the list and of the layers above it. */
function addToTotals(list: PendingList, lobe: PendingLobe): void {
  const bxdf = lobe.bxdf;
  let flags = bxdf.lobes;
  for (let layer = lobe.layer; layer.kind !== LayerKind.Outside; layer = layer.outer) {
    if (layer.isFace()) flags &= ~Lobe.Transmission;
    layer.lobes |= flags;
  }
  list.lobes |= flags;
  if (flags & Lobe.Specular) list.specularCount++;
  if (flags & (Lobe.Diffuse | Lobe.Glossy)) list.nonSpecularCount++;
  list.roughness = max(list.roughness, bxdf.roughness);
  if (!lobe.coat) {
    list.albedo = plus(list.albedo, times(lobe.share, bxdf.albedo));
    lobe.strength = flags === Lobe.None ? 0 : average(lobe.share) * max(average(bxdf.albedo), MIN_ALBEDO);
  }
  if (flags & Lobe.Transmission && bxdf.eta !== 1 && average(lobe.weight) > list.etaWeight) {
    list.eta = bxdf.eta;
    list.etaWeight = average(lobe.weight);
  }
}

/** A list whose one entry stands for all of `material`. */
function borrowList(material: Material, frame: Frame): PendingList {
  const list = borrowBxdf<PendingList>(material.kind, broadcast(0), Lobe.None, 0);
  list.outside = borrowLayer(LayerKind.Outside, 0);
  list.lastLayer = list.outside;
  list.layerCount = 1;
  list.specularCount = 0;
  list.nonSpecularCount = 0;
  list.etaWeight = 0;
  const whole = borrow<PendingLobe>();
  whole.become(material, 0);
  whole.weight = broadcast(1);
  whole.share = broadcast(1);
  whole.layer = list.outside;
  whole.coat = null;
  whole.next = null;
  whole.tiltedPart = 0;
  whole.frame = frame;
  list.first = whole;
  return list;
}

function flatten(root: Material, surface: Surface, frame: Frame): LobeList {
  const list = borrowList(root, frame);
  for (let entry: WeightedLobe | null = list.first; entry; entry = entry.next) {
    const lobe = changetype<PendingLobe>(entry);
    for (let material: Material | null = lobe.material; material; material = lobe.material) {
      if (lobe.part > 0) applyCommon(list, lobe, material, surface);
      if (material.kind === CompoundKind.Mix) expandMix(lobe, changetype<PairMaterial>(material), surface);
      else if (material.kind === CompoundKind.Coat) expandCoat(list, lobe, changetype<CoatMaterial>(material), surface);
      else if (material.kind === CompoundKind.TwoFaced) expandTwoFaced(list, lobe, changetype<PairMaterial>(material));
      else if (material.kind === CompoundKind.Clearcoat)
        expandClearcoat(list, lobe, changetype<PairMaterial>(material), surface);
      else lobe.resolve(modelAt(material, surface));
    }
    addToTotals(list, lobe);
  }
  return list;
}

export function tintAt(material: Material, surface: Surface): Spectrum {
  const tint = material.tint;
  return tint ? spectrumAt(tint, surface) : broadcast(1);
}

export function opacityAt(material: Material, surface: Surface): f32 {
  const opacity = material.opacity;
  return opacity ? fractionAt(opacity, surface) : 1;
}

/** A material at a point, to be used in `frame`: one model, or a `LobeList`. It leaves out the common fields. */
export function lookUp(material: Material, surface: Surface, frame: Frame): Bxdf {
  if (material.kind < 0) return flatten(material, surface, frame);
  return lookUpModel(material, surface);
}
