// A mixed or layered material at a point: the weighted sum of its lobes, each seen through its chain of layers. The
// four functions here do for a list what those of bsdfs/bxdf.ts do for one model, in the same local frame.
import { bounceBxdf, evaluateBxdf, sampleBxdf } from '../bsdfs/bxdf';
import { MIN_PDF, remapped, setWeight, takeBounce } from '../bsdfs/samples';
import { crossModel } from '../bsdfs/switch.generated';
import { max } from '../math/scalar';
import { broadcast, negate, plus, plusScaled, Spectrum, scale, times, Vec3, zOf } from '../math/vector';
import { copyRecord } from '../memory/arrays';
import { borrow, borrowRecords, mark, release } from '../memory/scratch';
import { BsdfSample, BsdfValue, Bxdf, Lobe, TransportMode } from '../records/bsdf';
import { ascend, descendIncident, descendOutgoing, Layer, LayerDirections, LayerQuery } from './layers';

/** A lobe is sampled as if it had at least this albedo, since an estimate misses highlights and may be wrong about 0. */
export const MIN_ALBEDO: f32 = 0.1;

@unmanaged
export class WeightedLobe {
  /** The product of the mix ratios, tints and opacities above it. */
  weight: Spectrum;
  bxdf: Bxdf;
  /** The innermost of its chain of layers. */
  layer: Layer;
  /** The coat of which it is the top, if any. */
  coat: Layer | null;
  next: WeightedLobe | null;
  /** An estimate of its share in all that the material scatters, but for the Fresnel terms of coats. */
  strength: f32;
  /** The number of its part of the material, counted depth first. */
  part: i32;
  /** That of the nearest part above it that has a normal of its own; otherwise 0. */
  tiltedPart: i32;

  /** Mirrors about one normal send light the same way, under any coats, so they share a `BsdfSample.lobeIndex`. */
  indexFor(flags: i32): i32 {
    return isMirror(flags) ? this.tiltedPart : this.part;
  }
}

@unmanaged
export class LobeList extends Bxdf {
  first: WeightedLobe;
  outside: Layer;
  layerCount: i32;
  /** How many entries have a specular lobe, and how many a diffuse or glossy one. */
  specularCount: i32;
  nonSpecularCount: i32;
}

@unmanaged
class LobeQuery extends LayerQuery {
  list: LobeList;
  /** 1 over the sum of the lobes' `samplingWeight`s; 0 if none can be sampled. */
  normalization: f32;
}

function isMirror(flags: i32): bool {
  return flags === (Lobe.Specular | Lobe.Reflection);
}

/** A lobe is sampled in proportion to this estimate of what it scatters towards `wo`. */
function samplingWeight(query: LobeQuery, lobe: WeightedLobe): f32 {
  const coat = lobe.coat;
  // A highlight counts double, as it is far brighter than its albedo where it mirrors a light.
  const highlight: f32 = coat ? max(2 * query.below(coat).reflectance, MIN_ALBEDO) : 1;
  return query.below(lobe.layer).transmittance * lobe.strength * highlight;
}

function borrowQuery(list: LobeList, wo: Vec3, mode: TransportMode): LobeQuery {
  const query = borrow<LobeQuery>();
  query.list = list;
  query.outside = list.outside;
  query.directions = borrowRecords<LayerDirections>(list.layerCount);
  query.mode = mode;
  descendOutgoing(query, wo);
  let total: f32 = 0;
  for (let lobe: WeightedLobe | null = list.first; lobe; lobe = lobe.next) total += samplingWeight(query, lobe);
  query.normalization = total > MIN_PDF ? 1 / total : 0;
  return query;
}

function sumValues(query: LobeQuery, wi: Vec3, out: BsdfValue): void {
  descendIncident(query, wi, false);
  let value = broadcast(0);
  let pdf: f32 = 0;
  for (let lobe: WeightedLobe | null = query.list.first; lobe; lobe = lobe.next) {
    const below = query.below(lobe.layer);
    if (!(below.jacobian > 0 && lobe.bxdf.lobes & (Lobe.Diffuse | Lobe.Glossy))) continue;
    evaluateBxdf(lobe.bxdf, below.wo, below.wi, query.mode, out);
    value = plusScaled(value, times(out.value, times(lobe.weight, below.weight)), below.jacobian);
    pdf += samplingWeight(query, lobe) * below.jacobian * out.pdf;
  }
  out.set(value, pdf * query.normalization);
}

/** Adds up the specular lobes on `side` that have the sample's `lobeIndex`. */
function sumBounces(query: LobeQuery, side: Lobe, sample: BsdfSample): bool {
  const bounce = borrow<BsdfSample>();
  bounce.lobeIndex = sample.lobeIndex;
  let weight = broadcast(0);
  let pmf: f32 = 0;
  for (let lobe: WeightedLobe | null = query.list.first; lobe; lobe = lobe.next) {
    const probability = samplingWeight(query, lobe) * query.normalization;
    if (probability === 0 || lobe.indexFor(Lobe.Specular | side) !== sample.lobeIndex) continue;
    if (!bounceBxdf(lobe.bxdf, query.below(lobe.layer).wo, side, query.mode, bounce)) continue;
    if (!ascend(query, lobe.layer, bounce)) continue;
    if (pmf === 0) copyRecord<BsdfSample>(sample, bounce);
    weight = plus(weight, times(lobe.weight, bounce.weight));
    pmf += probability * bounce.pdf;
  }
  sample.weight = weight;
  sample.pdf = pmf;
  return pmf > 0;
}

/** Samples `lobe`, which was chosen with `probability`, and counts all the others that could give the same direction. */
function sampleLobe(query: LobeQuery, lobe: WeightedLobe, probability: f32, u: v128, sample: BsdfSample): bool {
  if (!sampleBxdf(lobe.bxdf, query.below(lobe.layer).wo, query.mode, u, sample)) return false;
  if (!ascend(query, lobe.layer, sample)) return false;
  sample.lobeIndex = lobe.indexFor(sample.lobe);
  if (isMirror(sample.lobe) && query.list.specularCount > 1)
    return sumBounces(query, Lobe.Reflection, sample) && takeBounce(sample);
  if ((sample.lobe & Lobe.Specular) === 0 && query.list.nonSpecularCount > 1) {
    const value = borrow<BsdfValue>();
    sumValues(query, sample.wi, value);
    return setWeight(sample, value);
  }
  sample.weight = scale(times(sample.weight, lobe.weight), 1 / probability);
  sample.pdf *= probability;
  return sample.pdf > MIN_PDF;
}

export function evaluateLobes(list: LobeList, wo: Vec3, wi: Vec3, mode: TransportMode, out: BsdfValue): void {
  const start = mark();
  sumValues(borrowQuery(list, wo, mode), wi, out);
  release(start);
}

export function sampleLobes(list: LobeList, wo: Vec3, mode: TransportMode, u: v128, sample: BsdfSample): bool {
  const start = mark();
  const query = borrowQuery(list, wo, mode);
  let found: bool = false;
  let before: f32 = 0;
  for (let lobe: WeightedLobe | null = list.first; lobe && before <= zOf(u); lobe = lobe.next) {
    const probability = samplingWeight(query, lobe) * query.normalization;
    if (zOf(u) < before + probability)
      found = sampleLobe(query, lobe, probability, remapped(u, before, probability), sample);
    before += probability;
  }
  release(start);
  return found;
}

/** The caller names the lobe in `sample.lobeIndex`. */
export function bounceLobes(list: LobeList, wo: Vec3, side: Lobe, mode: TransportMode, sample: BsdfSample): bool {
  const start = mark();
  const found = sumBounces(borrowQuery(list, wo, mode), side, sample);
  release(start);
  return found;
}

export function crossLobes(list: LobeList, wo: Vec3): Spectrum {
  const start = mark();
  const query = borrowQuery(list, wo, TransportMode.Radiance);
  descendIncident(query, negate(wo), true);
  let through = broadcast(0);
  for (let lobe: WeightedLobe | null = list.first; lobe; lobe = lobe.next) {
    const below = query.below(lobe.layer);
    if (below.jacobian > 0)
      through = plus(through, times(times(lobe.weight, below.weight), crossModel(lobe.bxdf, below.wo)));
  }
  release(start);
  return through;
}
