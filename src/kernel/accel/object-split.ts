// A split that sorts whole references by their centres. Centres are kept doubled.
import { minInt } from '../math/scalar';
import { maxLanes, minLanes, plus } from '../math/vector';
import { Records } from '../memory/arrays';
import { Binning, chooseBoundary, MAX_BINS } from './bins';
import { Reference, Run } from './build';

/** References for one call, few enough that V8 swaps in its optimised code during the first split of a large tree. */
const CHUNK = 4096;

function measureChunk(binning: Binning, references: Records<Reference>, start: i32, end: i32): void {
  let min = binning.min;
  let max = binning.max;
  let centerMin = binning.centers.min;
  let centerMax = binning.centers.max;
  for (let index = start; index < end; index++) {
    const reference = references.at(index);
    const center = plus(reference.min(), reference.max());
    min = minLanes(min, reference.min());
    max = maxLanes(max, reference.max());
    centerMin = minLanes(centerMin, center);
    centerMax = maxLanes(centerMax, center);
  }
  binning.include(min, max);
  binning.centers.include(centerMin, centerMax);
}

export function layOutObjectBins(binning: Binning, references: Records<Reference>, run: Run): void {
  binning.clear();
  binning.centers.clear();
  for (let at = run.start; at < run.end; at += CHUNK)
    measureChunk(binning, references, at, minInt(at + CHUNK, run.end));
  binning.layOut(binning.centers.min, binning.centers.max, minInt(MAX_BINS, 4 + (run.size() >> 2)));
}

function binChunk(binning: Binning, references: Records<Reference>, start: i32, end: i32): void {
  for (let index = start; index < end; index++) {
    const min = references.at(index).min();
    const max = references.at(index).max();
    const bins = binning.binsAt(plus(min, max));
    binning.add(0, i32x4.extract_lane(bins, 0), min, max);
    binning.add(1, i32x4.extract_lane(bins, 1), min, max);
    binning.add(2, i32x4.extract_lane(bins, 2), min, max);
  }
}

export function findObjectSplit(binning: Binning, references: Records<Reference>, run: Run): void {
  binning.emptyBins();
  for (let at = run.start; at < run.end; at += CHUNK) binChunk(binning, references, at, minInt(at + CHUNK, run.end));
  chooseBoundary(binning);
}

/** The right side so far starts at `middle`. Every reference is swapped, as that is cheaper than a branch. */
function partitionChunk(binning: Binning, references: Records<Reference>, middle: i32, start: i32, end: i32): i32 {
  const boundary = i32x4.splat(binning.boundary);
  const axis = binning.axis;
  let next = middle;
  for (let index = start; index < end; index++) {
    const reference = references.at(index);
    const bins = binning.binsAt(plus(reference.min(), reference.max()));
    reference.swapWith(references.at(next));
    next += (i32x4.bitmask(i32x4.lt_s(bins, boundary)) >> axis) & 1;
  }
  return next;
}

/** Returns where the right side starts. */
export function partitionObjects(binning: Binning, references: Records<Reference>, run: Run): i32 {
  let middle = run.start;
  for (let at = run.start; at < run.end; at += CHUNK)
    middle = partitionChunk(binning, references, middle, at, minInt(at + CHUNK, run.end));
  return middle;
}
