// Follows a guided path and all of its branches, depth first.
import { hashPair } from '../../math/random';
import { copyRecord } from '../../memory/arrays';
import { borrow, mark, release } from '../../memory/scratch';
import { Interaction } from '../../records/interaction';
import { CameraSample } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { borrowSampler, startSampleOf } from '../../sampling/sampler';
import { advance, step } from '../../transport/step';
import { PathTracer } from '../path/state';
import { GuidedPath, latticePoint } from './guided-path';
import { TrainingLog } from './training-samples';

/** Follows the batch's guiding field. A training path records its vertices in `log`, and does not split. */
export function traceGuidedPath(
  settings: PathTracer,
  sample: CameraSample,
  sampler: Sampler,
  log: TrainingLog | null,
): void {
  const path = borrow<GuidedPath>();
  let vertex = borrow<Interaction>();
  let latest: Split | null = null;
  path.begin(settings, sample, sampler);
  path.beginGuiding(log);
  let alive = advance<GuidedPath>(path, vertex);
  for (;;) {
    const branches = alive ? path.visit(vertex) : 0;
    let from = vertex;
    if (branches !== 1) {
      const split: Split | null = branches > 1 ? borrowSplit(path, vertex, branches, latest) : latest;
      if (!split) return;
      startBranch(path, split);
      latest = split.branchesLeft > 0 ? split : split.previous;
      from = split.vertex;
      vertex = split.next;
    }
    alive = step<GuidedPath>(path, from, vertex);
  }
}

/** A vertex at which the path splits, with the path and its sampler as they were there. */
@unmanaged
class Split {
  vertex: Interaction;
  /** Where each branch keeps its own vertex. */
  next: Interaction;
  path: GuidedPath;
  sampler: Sampler;
  branches: i32;
  branchesLeft: i32;
  /** The latest split before it that has branches left. */
  previous: Split | null;
  /** The scratch stack's mark above all that the branches share. */
  end: usize;
}

function borrowSplit(path: GuidedPath, vertex: Interaction, branches: i32, previous: Split | null): Split {
  const split = borrow<Split>();
  split.vertex = vertex;
  split.next = borrow<Interaction>();
  split.previous = previous;
  split.path = borrow<GuidedPath>();
  copyRecord<GuidedPath>(split.path, path);
  split.sampler = borrowSampler(path.sampler);
  split.branches = branches;
  split.branchesLeft = branches;
  split.end = mark();
  return split;
}

/** Takes the path back to a split, with the numbers for its next branch. */
function startBranch(path: GuidedPath, split: Split): void {
  const sampler = path.sampler;
  if (split.branchesLeft < split.branches) {
    release(split.end);
    copyRecord<GuidedPath>(path, split.path);
    copyRecord<Sampler>(sampler, split.sampler);
  }
  const index = --split.branchesLeft;
  path.u = latticePoint(path.u, index, split.branches);
  // The last branch goes on with the path's own random numbers, and each other one gets a stream of its own.
  if (index > 0) startSampleOf(sampler, hashPair(hashPair(sampler.key, sampler.dimension), index), sampler.index);
}
