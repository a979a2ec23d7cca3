// Which wavelength a path gets where it first meets a dispersive surface.
import { hash, unitFloat } from '../math/random';
import { sampleWavelength } from '../math/wavelength';
import { Sampler } from '../records/sampler';

/** 2³² over the golden ratio. Its multiples are spread evenly, and have no pattern in common with Sobol points. */
const GOLDEN_STEP: u32 = 0x9e3779b9;

function wavelengthAt(key: u32, index: u32): f32 {
  return sampleWavelength(unitFloat(hash(key) + index * GOLDEN_STEP));
}

/** That of the sampler's current sample. It takes no dimension, so it is stratified however deep the path is. */
export function wavelengthOfSample(sampler: Sampler): f32 {
  return wavelengthAt(sampler.key, sampler.index);
}

/** That of all the photons and camera paths of one pass, any of which may be merged. */
export function wavelengthOfPass(sampler: Sampler, pass: i32): f32 {
  return wavelengthAt(sampler.seed, pass as u32);
}

export function wavelengthFor(sampler: Sampler): f32 {
  return sampler.sharedWavelength > 0 ? sampler.sharedWavelength : wavelengthOfSample(sampler);
}
