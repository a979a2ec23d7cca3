// A dielectric layer on both faces of another model (Weidlich and Wilkie 2007). Directions bend into it as if it were
// smooth, and light that it reflects back inside is lost.
import { exp4 } from '../../math/elementary';
import { Frame } from '../../math/frame';
import { max, square } from '../../math/scalar';
import { average, broadcast, plus, Spectrum, scale, times, Vec3, zOf } from '../../math/vector';
import { borrow, mark, release } from '../../memory/scratch';
import { BsdfSample, BsdfValue, Lobe, Material, Scattering, TransportMode } from '../../records/bsdf';
import { Surface } from '../../records/surface';
import { Texture } from '../../textures/texture';
import { fresnelBetween, refractedCosine } from '../fresnel';
import {
  bounceHighlight,
  drawReflection,
  evaluateHighlight,
  Highlight,
  HighlightMaterial,
  lookUpHighlight,
} from '../highlight';
import { highlightChance, joinBounces, reweigh, shareBounce, weigh } from '../lobes';
import { amountAt, flippedWith, Model, rescaled, setNothing, setValue, spectrumAt, takeBounce } from '../scattering';
import { bounceScattering, crossScattering, evaluateScattering, lookUp, sampleScattering } from '../table';
import { borrowWrapper } from './filtered';
import { strengthOf } from './mix';

@unmanaged
export class CoatMaterial extends HighlightMaterial {
  base: Material;
  thickness: Texture;
  absorption: Texture;
}

@unmanaged
export class Coat extends Scattering {
  /** Optical depth of the layer, head-on. */
  depth: Spectrum;
  base: Scattering;
  highlight: Highlight;
  /** About how much of the light that enters comes out again. */
  strength: f32;

  /** Of sampling the highlight, where the layer reflects `reflectance`. */
  chance(reflectance: f32): f32 {
    return highlightChance(reflectance * average(this.highlight.color), (1 - reflectance) * this.strength);
  }

  /** What is not absorbed on the way in and out, at these cosines inside the layer. */
  unabsorbed(first: f32, second: f32): Spectrum {
    return exp4(scale(this.depth, -(first + second) / (first * second)));
  }
}

export function lookUpCoat(material: CoatMaterial, surface: Surface, frame: Frame): Scattering {
  const base = lookUp(material.base, surface, frame);
  const highlight = lookUpHighlight(material, surface);
  const coat = borrowWrapper<Coat>(Model.Coat, base);
  coat.depth = scale(spectrumAt(material.absorption, surface), amountAt(material.thickness, surface));
  const unabsorbed = coat.unabsorbed(1, 1);
  coat.albedo = times(base.albedo, unabsorbed);
  coat.lobes |= highlight.lobe();
  coat.roughness = max(base.roughness, highlight.roughness);
  coat.base = base;
  coat.highlight = highlight;
  coat.strength = strengthOf(base) * average(unabsorbed);
  return coat;
}

/** `w` beyond a boundary of relative index `eta`, where its cosine is `cosine`; it keeps its side of the surface. */
function bent(w: Vec3, eta: f32, cosine: f32): Vec3 {
  return f32x4.replace_lane(scale(w, 1 / eta), 2, copysign<f32>(cosine, zOf(w)));
}

export function evaluateCoat(coat: Coat, wo: Vec3, wi: Vec3, mode: TransportMode, out: BsdfValue): void {
  const eta = coat.highlight.eta;
  const outsideO = abs<f32>(zOf(wo));
  const outsideI = abs<f32>(zOf(wi));
  const insideO = refractedCosine(outsideO, eta);
  const insideI = refractedCosine(outsideI, eta);
  const reflectance = fresnelBetween(outsideO, insideO, eta);
  const chance = coat.chance(reflectance);
  setNothing(out);
  if (insideO * insideI > 0) evaluateScattering(coat.base, bent(wo, eta, insideO), bent(wi, eta, insideI), mode, out);
  if (out.pdf > 0) {
    // Solid angle inside per solid angle outside.
    const jacobian = outsideI / (insideI * eta * eta);
    const through: f32 = (1 - reflectance) * (1 - fresnelBetween(outsideI, insideI, eta)) * jacobian;
    setValue(
      out,
      times(out.value, scale(coat.unabsorbed(insideO, insideI), through)),
      out.pdf * (1 - chance) * jacobian,
    );
  }
  if (coat.highlight.roughness === 0 || zOf(wo) * zOf(wi) <= 0) return;
  const value = out.value;
  const pdf = out.pdf;
  evaluateHighlight(coat.highlight, flippedWith(wo, wo), flippedWith(wi, wo), out);
  setValue(out, plus(value, out.value), pdf + chance * out.pdf);
}

/** Takes a sample or a bounce of the base out through the layer, multiplying its weight by `gain` on the way. */
function leave(coat: Coat, insideO: f32, gain: f32, chance: f32, sample: BsdfSample): bool {
  const eta = coat.highlight.eta;
  const insideI = abs<f32>(zOf(sample.wi));
  const outsideI = refractedCosine(insideI, 1 / eta);
  if (outsideI * insideI === 0) return false;
  const through = gain * (1 - fresnelBetween(outsideI, insideI, eta));
  sample.wi = bent(sample.wi, 1 / eta, outsideI);
  sample.weight = times(sample.weight, scale(coat.unabsorbed(insideO, insideI), through));
  sample.pdf *= sample.lobe & Lobe.Specular ? chance : (chance * outsideI) / (insideI * eta * eta);
  return true;
}

function bounceOffTop(coat: Coat, wo: Vec3, side: Lobe, chance: f32, sample: BsdfSample): bool {
  if (!bounceHighlight(coat.highlight, flippedWith(wo, wo), side, chance, sample)) return false;
  sample.wi = flippedWith(sample.wi, wo);
  return true;
}

export function sampleCoat(coat: Coat, wo: Vec3, mode: TransportMode, u: v128, sample: BsdfSample): bool {
  const highlight = coat.highlight;
  const smooth = highlight.roughness === 0;
  const inside = refractedCosine(abs<f32>(zOf(wo)), highlight.eta);
  const reflectance = fresnelBetween(abs<f32>(zOf(wo)), inside, highlight.eta);
  const chance = coat.chance(reflectance);
  if (zOf(u) < chance) {
    if (!smooth) {
      const wi = flippedWith(drawReflection(highlight, flippedWith(wo, wo), rescaled(u, 0, chance)), wo);
      return weigh(coat, wo, wi, mode, Lobe.Glossy | Lobe.Reflection, sample);
    }
    if (!bounceOffTop(coat, wo, Lobe.Reflection, chance, sample)) return false;
    takeBounce(sample);
    return (coat.base.lobes & Lobe.Specular) === 0 || shareBounce(coat, wo, mode, sample);
  }
  if (inside === 0) return false;
  const rest = rescaled(u, chance, 1 - chance);
  if (!sampleScattering(coat.base, bent(wo, highlight.eta, inside), mode, rest, sample)) return false;
  if (!leave(coat, inside, (1 - reflectance) / (1 - chance), 1 - chance, sample)) return false;
  if (sample.lobe & Lobe.Specular) return !smooth || shareBounce(coat, wo, mode, sample);
  return smooth || reweigh(coat, wo, mode, sample);
}

export function bounceCoat(coat: Coat, wo: Vec3, side: Lobe, mode: TransportMode, sample: BsdfSample): bool {
  const eta = coat.highlight.eta;
  const inside = refractedCosine(abs<f32>(zOf(wo)), eta);
  const reflectance = fresnelBetween(abs<f32>(zOf(wo)), inside, eta);
  const chance = coat.chance(reflectance);
  const start = mark();
  const below = borrow<BsdfSample>();
  const offBase =
    inside > 0 &&
    bounceScattering(coat.base, bent(wo, eta, inside), side, mode, below) &&
    leave(coat, inside, 1 - reflectance, 1 - chance, below);
  const found = joinBounces(sample, bounceOffTop(coat, wo, side, chance, sample), below, offBase);
  release(start);
  return found;
}

export function crossCoat(coat: Coat, wo: Vec3): Spectrum {
  const eta = coat.highlight.eta;
  const inside = refractedCosine(abs<f32>(zOf(wo)), eta);
  if (inside === 0) return broadcast(0);
  const through = square(1 - fresnelBetween(abs<f32>(zOf(wo)), inside, eta));
  return times(crossScattering(coat.base, bent(wo, eta, inside)), scale(coat.unabsorbed(inside, inside), through));
}
