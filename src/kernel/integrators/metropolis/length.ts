// How many segments a sample of a single path has.
import { minInt } from '../../math/scalar';
import { metropolis } from './contract';

/** A quarter of the lengths are this much above the shortest, or more. The tail is heavy, as it is in dense media. */
const LENGTH_SCALE: f64 = 8;

/** The chance of at least this many segments, were there no longest. */
function tailChance(segments: i32): f64 {
  const root = LENGTH_SCALE / (LENGTH_SCALE + ((segments - metropolis().shortest) as f64));
  return root * root;
}

function allowedChance(): f64 {
  return 1 - tailChance(metropolis().longest + 1);
}

export function chooseLength(u: f32): i32 {
  const settings = metropolis();
  const extra = LENGTH_SCALE / sqrt<f64>(1 - (u as f64) * allowedChance()) - LENGTH_SCALE;
  return minInt(settings.shortest + (extra as i32), settings.longest);
}

export function lengthChance(segments: i32): f64 {
  return (tailChance(segments) - tailChance(segments + 1)) / allowedChance();
}

/** How many of the segments the walk from the camera makes, evenly from none to all. */
export function chooseCameraSegments(segments: i32, u: f32): i32 {
  return minInt((u * ((segments + 1) as f32)) as i32, segments);
}
