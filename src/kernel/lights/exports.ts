import { absLanes } from '../math/lanes';
import { average } from '../math/vector';
import { borrow, mark, release } from '../memory/scratch';
import { Patch } from '../records/patch';
import { Surface } from '../records/surface';
import { samplePatch } from '../shapes/patches';
import { EmissionTerm, projectedPdf, radianceAt } from './emission-terms';
import { placeOnSquare } from './patch-map';

/** The mean of an `EmissionTerm`'s radiance at some points of a patch, spread out as a Fibonacci lattice. */
export function meanRadianceOnPatch(term: usize, patch: usize, points: i32): f32 {
  const start = mark();
  const surface = borrow<Surface>();
  let total: f32 = 0;
  for (let index = 0; index < points; index++) {
    const step: f32 = (index as f32) + 0.5;
    const turns: f32 = step * 0.618034;
    samplePatch(changetype<Patch>(patch), step / (points as f32), turns - floor<f32>(turns), surface);
    total += average(absLanes(radianceAt(changetype<EmissionTerm>(term), surface)));
  }
  release(start);
  return total / (points as f32);
}

/** The power that a list of terms emits for each unit of the patch's square, at (x, y) of that. It ignores coats. */
export function powerOnSquare(first: usize, patch: usize, x: f32, y: f32): f32 {
  const start = mark();
  const surface = borrow<Surface>();
  const areaPerUnit = placeOnSquare(changetype<Patch>(patch), x, y, surface);
  let exitance: f32 = 0;
  for (let term: EmissionTerm | null = changetype<EmissionTerm>(first); term; term = term.next) {
    exitance += average(absLanes(radianceAt(term, surface))) / projectedPdf(term);
  }
  release(start);
  return exitance * areaPerUnit;
}
