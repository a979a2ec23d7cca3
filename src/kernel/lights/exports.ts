import { absLanes } from '../math/lanes';
import { average } from '../math/vector';
import { borrow, mark, release } from '../memory/scratch';
import { Patch } from '../records/patch';
import { Surface } from '../records/surface';
import { samplePatch } from '../shapes/patches';
import { AreaEmission, radianceAt } from './models/area';

/** The mean of a `AreaEmission`'s radiance at some points of a patch, spread out as a Fibonacci lattice. */
export function meanRadianceOnPatch(emission: usize, patch: usize, points: i32): f32 {
  const start = mark();
  const surface = borrow<Surface>();
  let total: f32 = 0;
  for (let index = 0; index < points; index++) {
    const step: f32 = (index as f32) + 0.5;
    const turns: f32 = step * 0.618034;
    samplePatch(changetype<Patch>(patch), step / (points as f32), turns - floor<f32>(turns), surface);
    total += average(absLanes(radianceAt(changetype<AreaEmission>(emission), surface)));
  }
  release(start);
  return total / (points as f32);
}
