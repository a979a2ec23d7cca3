// Sampling the number of segments of a single path.

import { minInt } from '../../math/scalar';
import { metropolis } from './settings';

/** A quarter of the lengths exceed the minimum by this much or more. The tail is heavy, as it is in dense media. */
const LENGTH_SCALE: f64 = 8;

/** The probability of at least this many segments, were there no upper bound. */
function tailProbability(segments: i32): f64 {
  const root = LENGTH_SCALE / (LENGTH_SCALE + ((segments - metropolis().minSegments) as f64));
  return root * root;
}

function allowedProbability(): f64 {
  return 1 - tailProbability(metropolis().maxSegments + 1);
}

export function sampleLength(u: f32): i32 {
  const settings = metropolis();
  const extra = LENGTH_SCALE / sqrt<f64>(1 - (u as f64) * allowedProbability()) - LENGTH_SCALE;
  return minInt(settings.minSegments + (extra as i32), settings.maxSegments);
}

export function lengthPmf(segments: i32): f64 {
  return (tailProbability(segments) - tailProbability(segments + 1)) / allowedProbability();
}

/** Samples how many of the segments the camera's walk makes, uniformly from none to all. */
export function sampleCameraSegments(segments: i32, u: f32): i32 {
  return minInt((u * ((segments + 1) as f32)) as i32, segments);
}
