import { max } from '../math/scalar';
import { borrow, mark, release } from '../memory/scratch';
import { Patch } from '../records/patch';
import { Surface } from '../records/surface';
import { samplePatch } from '../shapes/patches';
import { findFaceFrom } from './trace';

/** The `Part.clearance` that some points of a patch need. They are spread out as a Fibonacci lattice. */
export function clearanceOf(patch: Patch, points: i32): f32 {
  const start = mark();
  const sampled = borrow<Surface>();
  const shown = borrow<Surface>();
  let clearance: f32 = 0;
  for (let index = 0; index < points; index++) {
    const step: f32 = (index as f32) + 0.5;
    samplePatch(patch, step / (points as f32), (step * 0.618034) % 1, sampled);
    // Doubled, since the gap varies between the points.
    if (findFaceFrom(sampled.position, sampled.normal, shown)) clearance = max(clearance, 2 * shown.error);
  }
  release(start);
  return clearance;
}
