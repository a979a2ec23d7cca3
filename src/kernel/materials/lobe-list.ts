// A mixed or layered material at a point: the weighted sum of its lobes, each seen through its chain of layers. The
// four functions here do for a list what those of bsdfs/bxdf.ts do for one model, in the same local frame.
import { bounceBxdf, evaluateBxdf, sampleBxdf } from '../bsdfs/bxdf';
import { MIN_PDF, remapped, setWeight, takeBounce } from '../bsdfs/samples';
import { crossModel } from '../bsdfs/switch.generated';
import { max } from '../math/scalar';
import { average, broadcast, negate, plus, plusScaled, Spectrum, scale, times, Vec3, zOf } from '../math/vector';
import { copyRecord, Records } from '../memory/arrays';
import { borrow, mark, release } from '../memory/scratch';
import { BsdfSample, BsdfValue, Bxdf, Lobe, TransportMode } from '../records/bsdf';
import { ascend, descendIncident, descendOutgoing, Layer, LayerDirections } from './layers';

/** A lobe is sampled as if it had at least this albedo, since an estimate misses highlights and may be wrong about 0. */
const MIN_ALBEDO: f32 = 0.1;

@unmanaged
export class WeightedLobe {
  /** The product of the mix ratios, tints and opacities above it. */
  weight: Spectrum;
  /** Its share in the material's colour: the weight without the opacities, and with what the coats absorb head-on. */
  share: Spectrum;
  bxdf: Bxdf;
  /** The innermost of its chain of layers. */
  layer: Layer;
  /** The coat of which it is the top, if any. */
  coat: Layer | null;
  next: WeightedLobe | null;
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

function isMirror(flags: i32): bool {
  return flags === (Lobe.Specular | Lobe.Reflection);
}

/** A lobe is sampled in proportion to this estimate of what it scatters towards `wo`. */
function samplingWeight(lobe: WeightedLobe, directions: Records<LayerDirections>): f32 {
  if (lobe.bxdf.lobes === Lobe.None) return 0;
  const coat = lobe.coat;
  // A highlight counts double, as it is far brighter than its albedo where it mirrors a light.
  const albedo: f32 = coat ? 2 * directions.at(coat.index).reflectance : average(lobe.bxdf.albedo);
  return directions.at(lobe.layer.index).transmittance * average(lobe.share) * max(albedo, MIN_ALBEDO);
}

function totalSamplingWeight(list: LobeList, directions: Records<LayerDirections>): f32 {
  let total: f32 = 0;
  for (let lobe: WeightedLobe | null = list.first; lobe; lobe = lobe.next) total += samplingWeight(lobe, directions);
  return total;
}

function sumValues(
  list: LobeList,
  directions: Records<LayerDirections>,
  wi: Vec3,
  mode: TransportMode,
  out: BsdfValue,
): void {
  descendIncident(list.outside, directions, wi, mode, false);
  let value = broadcast(0);
  let pdf: f32 = 0;
  let total: f32 = 0;
  for (let lobe: WeightedLobe | null = list.first; lobe; lobe = lobe.next) {
    const below = directions.at(lobe.layer.index);
    const weight = samplingWeight(lobe, directions);
    total += weight;
    if (!(below.jacobian > 0 && lobe.bxdf.lobes & (Lobe.Diffuse | Lobe.Glossy))) continue;
    evaluateBxdf(lobe.bxdf, below.wo, below.wi, mode, out);
    value = plusScaled(value, times(out.value, times(lobe.weight, below.weight)), below.jacobian);
    pdf += weight * below.jacobian * out.pdf;
  }
  out.set(value, total > 0 ? pdf / total : 0);
}

/** Adds up the specular lobes on `side` that have the index `lobeIndex`. */
function sumBounces(
  list: LobeList,
  directions: Records<LayerDirections>,
  side: Lobe,
  mode: TransportMode,
  sample: BsdfSample,
  lobeIndex: i32,
): bool {
  const total = totalSamplingWeight(list, directions);
  const bounce = borrow<BsdfSample>();
  let weight = broadcast(0);
  let pmf: f32 = 0;
  for (let lobe: WeightedLobe | null = list.first; lobe; lobe = lobe.next) {
    const probability = samplingWeight(lobe, directions) / total;
    if (!(probability > 0) || lobe.indexFor(Lobe.Specular | side) !== lobeIndex) continue;
    if (!bounceBxdf(lobe.bxdf, directions.at(lobe.layer.index).wo, side, mode, bounce)) continue;
    if (!ascend(lobe.layer, directions, mode, bounce)) continue;
    // The first is copied for its direction, which passes through the fewest coats and so is rounded the least.
    if (pmf === 0) copyRecord<BsdfSample>(sample, bounce);
    weight = plus(weight, times(lobe.weight, bounce.weight));
    pmf += probability * bounce.pdf;
  }
  sample.weight = weight;
  sample.pdf = pmf;
  sample.lobeIndex = lobeIndex;
  return pmf > 0;
}

/** Samples `lobe`, which was chosen with `probability`, and counts all the others that could give the same direction. */
function sampleLobe(
  list: LobeList,
  lobe: WeightedLobe,
  probability: f32,
  directions: Records<LayerDirections>,
  mode: TransportMode,
  u: v128,
  sample: BsdfSample,
): bool {
  if (!sampleBxdf(lobe.bxdf, directions.at(lobe.layer.index).wo, mode, u, sample)) return false;
  if (!ascend(lobe.layer, directions, mode, sample)) return false;
  sample.lobeIndex = lobe.indexFor(sample.lobe);
  if (isMirror(sample.lobe) && list.specularCount > 1)
    return sumBounces(list, directions, Lobe.Reflection, mode, sample, sample.lobeIndex) && takeBounce(sample);
  if ((sample.lobe & Lobe.Specular) === 0 && list.nonSpecularCount > 1) {
    const value = borrow<BsdfValue>();
    sumValues(list, directions, sample.wi, mode, value);
    return setWeight(sample, value);
  }
  sample.weight = scale(times(sample.weight, lobe.weight), 1 / probability);
  sample.pdf *= probability;
  return sample.pdf > MIN_PDF;
}

export function evaluateLobes(list: LobeList, wo: Vec3, wi: Vec3, mode: TransportMode, out: BsdfValue): void {
  const start = mark();
  sumValues(list, descendOutgoing(list.outside, list.layerCount, wo), wi, mode, out);
  release(start);
}

export function sampleLobes(list: LobeList, wo: Vec3, mode: TransportMode, u: v128, sample: BsdfSample): bool {
  const start = mark();
  const directions = descendOutgoing(list.outside, list.layerCount, wo);
  const total = totalSamplingWeight(list, directions);
  let found: bool = false;
  let before: f32 = 0;
  for (let lobe: WeightedLobe | null = list.first; lobe; lobe = lobe.next) {
    const probability = samplingWeight(lobe, directions) / total;
    if (zOf(u) < before + probability) {
      found = sampleLobe(list, lobe, probability, directions, mode, remapped(u, before, probability), sample);
      break;
    }
    before += probability;
  }
  release(start);
  return found;
}

export function bounceLobes(
  list: LobeList,
  wo: Vec3,
  side: Lobe,
  mode: TransportMode,
  sample: BsdfSample,
  lobeIndex: i32,
): bool {
  const start = mark();
  const found = sumBounces(list, descendOutgoing(list.outside, list.layerCount, wo), side, mode, sample, lobeIndex);
  release(start);
  return found;
}

export function crossLobes(list: LobeList, wo: Vec3): Spectrum {
  const start = mark();
  const directions = descendOutgoing(list.outside, list.layerCount, wo);
  descendIncident(list.outside, directions, negate(wo), TransportMode.Radiance, true);
  let through = broadcast(0);
  for (let lobe: WeightedLobe | null = list.first; lobe; lobe = lobe.next) {
    const below = directions.at(lobe.layer.index);
    if (below.jacobian > 0)
      through = plus(through, times(times(lobe.weight, below.weight), crossModel(lobe.bxdf, below.wo)));
  }
  release(start);
  return through;
}
