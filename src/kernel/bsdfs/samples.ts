// Choosing among lobes, and filling in a `BsdfSample`.
import { ALMOST_ONE, min } from '../math/scalar';
import { Spectrum, scale, Vec3, xOf, yOf, zOf } from '../math/vector';
import { squareToCosineHemisphere } from '../math/warp';
import { BsdfSample, BsdfValue, Lobe } from '../records/bsdf';

/** Below this, a pdf's reciprocal times a value could overflow. */
export const MIN_PDF: f32 = 1e-20;

/** `u` with a fresh number for choosing a lobe, now that the old one fell in the range of `width` from `start`. */
export function remapped(u: v128, start: f32, width: f32): v128 {
  return f32x4.replace_lane(u, 2, min((zOf(u) - start) / width, ALMOST_ONE));
}

/** `first` over the sum of both; 0 if both are 0. */
export function shareOf(first: f32, second: f32): f32 {
  return first > 0 ? first / (first + second) : 0;
}

/** Fills in a sample that does not refract, but for its weight. A pdf of 0 marks that as still to be evaluated. */
export function setDirection(sample: BsdfSample, wi: Vec3, lobe: i32): bool {
  sample.wi = wi;
  sample.pdf = 0;
  sample.eta = 1;
  sample.lobe = lobe;
  return true;
}

/** Fills in a sample that does not refract. A black one still counts, as another lobe of a mix may give it weight. */
export function setSample(sample: BsdfSample, wi: Vec3, weight: Spectrum, pdf: f32, lobe: i32): bool {
  setDirection(sample, wi, lobe);
  sample.weight = weight;
  sample.pdf = pdf;
  return pdf > 0;
}

/** Sets the weight and the pdf from the value in the sample's direction. */
export function setWeight(sample: BsdfSample, value: BsdfValue): bool {
  sample.weight = scale(value.value, 1 / value.pdf);
  sample.pdf = value.pdf;
  return value.pdf > MIN_PDF;
}

/** Turns a specular bounce into a sample, now that it was chosen. */
export function takeBounce(sample: BsdfSample): bool {
  sample.weight = scale(sample.weight, 1 / sample.pdf);
  return true;
}

export function sampleDiffuse(u: v128, sample: BsdfSample): bool {
  return setDirection(sample, squareToCosineHemisphere(xOf(u), yOf(u)), Lobe.Diffuse | Lobe.Reflection);
}
