// A split that sorts whole references by their centres. Centres are kept doubled.
import { minInt } from '../math/scalar';
import { broadcast, maxLanes, minLanes, plus } from '../math/vector';
import { Records } from '../memory/arrays';
import { Binning, chooseBoundary, MAX_BINS } from './bins';
import { Reference, Run } from './build';

export function layOutObjectBins(binning: Binning, references: Records<Reference>, run: Run): void {
  let min = broadcast(Infinity);
  let max = broadcast(-Infinity);
  let centerMin = min;
  let centerMax = max;
  for (let index = run.start, end = run.end; index < end; index++) {
    const reference = references.at(index);
    const center = plus(reference.min(), reference.max());
    min = minLanes(min, reference.min());
    max = maxLanes(max, reference.max());
    centerMin = minLanes(centerMin, center);
    centerMax = maxLanes(centerMax, center);
  }
  binning.min = min;
  binning.max = max;
  binning.layOut(centerMin, centerMax, minInt(MAX_BINS, 4 + (run.size() >> 2)));
}

export function findObjectSplit(binning: Binning, references: Records<Reference>, run: Run): void {
  binning.emptyBins();
  for (let index = run.start, end = run.end; index < end; index++) {
    const min = references.at(index).min();
    const max = references.at(index).max();
    const bins = binning.binsAt(plus(min, max));
    binning.add(0, i32x4.extract_lane(bins, 0), min, max);
    binning.add(1, i32x4.extract_lane(bins, 1), min, max);
    binning.add(2, i32x4.extract_lane(bins, 2), min, max);
  }
  chooseBoundary(binning);
}

/** Returns where the right side starts. Every reference is swapped, as that is cheaper than a branch. */
export function partitionObjects(binning: Binning, references: Records<Reference>, run: Run): i32 {
  const boundary = i32x4.splat(binning.boundary);
  const axis = binning.axis;
  let middle = run.start;
  for (let index = run.start, end = run.end; index < end; index++) {
    const reference = references.at(index);
    const bins = binning.binsAt(plus(reference.min(), reference.max()));
    reference.swapWith(references.at(middle));
    middle += (i32x4.bitmask(i32x4.lt_s(bins, boundary)) >> axis) & 1;
  }
  return middle;
}
