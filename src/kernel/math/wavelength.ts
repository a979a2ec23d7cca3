// Dispersion in a renderer that works in RGB. Wavelengths are in nanometres.
import { clamp, max, square } from './scalar';
import { broadcast, maxLanes, minLanes, minus, over, Spectrum, scale, sum, times, vec3 } from './vector';

// Each channel responds fully to its own band, and the responses cross linearly between the bands, about where those
// of sRGB do. Blue is up to 470, green from 510 to 555, and red from 595.
const SHORTEST: f32 = 420;
const BLUE_END: f32 = 470;
const GREEN_START: f32 = 510;
const GREEN_END: f32 = 555;
const RED_START: f32 = 595;
const LONGEST: f32 = 645;

/**
 * The five stretches take 3, 2, 2, 2 and 3 twelfths of the samples, which gives each channel a third in all. `u` runs
 * through the spectrum and back, so that a sequence or a mutation which wraps around meets no jump.
 */
export function sampleWavelength(u: f32): f32 {
  const twelfths: f32 = 12 - 24 * abs<f32>(u - 0.5);
  const passed = over(minus(broadcast(twelfths), f32x4(0, 3, 5, 7)), f32x4(3, 2, 2, 2));
  const shares = minLanes(broadcast(1), maxLanes(broadcast(0), passed));
  const widths = f32x4(BLUE_END - SHORTEST, GREEN_START - BLUE_END, GREEN_END - GREEN_START, RED_START - GREEN_END);
  const lengths = times(shares, widths);
  return SHORTEST + sum(lengths) + f32x4.extract_lane(lengths, 3) + max(0, twelfths - 9) * ((LONGEST - RED_START) / 3);
}

/** The colour of a path with this wavelength, over its pdf. The mean over `sampleWavelength` is white. */
export function wavelengthWeight(wavelength: f32): Spectrum {
  const notBlue = clamp((wavelength - BLUE_END) / (GREEN_START - BLUE_END), 0, 1);
  const red = clamp((wavelength - GREEN_END) / (RED_START - GREEN_END), 0, 1);
  return scale(vec3(red, notBlue - red, 1 - notBlue), 3);
}

/** Two subpaths that share a wavelength have each taken its weight, and the path that joins them must take it once. */
export function withoutWavelengthWeight(value: Spectrum, wavelength: f32): Spectrum {
  const weight = wavelengthWeight(wavelength);
  return v128.and(over(value, weight), f32x4.gt(weight, broadcast(0)));
}

/**
 * Cauchy's formula as glTF's KHR_materials_dispersion fits it: `ior` is the index at 587.6 nm, and `dispersion` is 20
 * over the Abbe number. A wavelength of 0 stands for all of them.
 */
export function dispersedIndex(ior: f32, dispersion: f32, wavelength: f32): f32 {
  if (wavelength === 0 || dispersion === 0 || ior <= 1) return ior;
  return max(1, ior + (ior - 1) * (dispersion / 20) * (523655 / square(wavelength) - 1.5168));
}
