// A check of all that a path caches, against a copy that is made again from the places of its vertices alone.
import { length, minus, plusScaled } from '../../../math/vector';
import { mark, release } from '../../../memory/scratch';
import { differ, differs, PathFault, POSITION_TOLERANCE } from '../../bdpt/verify';
import { surveyEdge } from './edges';
import { borrowChainPath, ChainPath, ChainVertex } from './path';
import { weighVertex } from './vertices';

function goesAstray(from: ChainVertex, to: ChainVertex): bool {
  if (to.isDistant()) return false;
  return (
    length(minus(plusScaled(from.position, to.direction, to.length), to.position)) >
    POSITION_TOLERANCE * (1 + to.length)
  );
}

function cacheFaults(cached: ChainVertex, fresh: ChainVertex): i32 {
  const weights = differ(cached.value, fresh.value) || differ(cached.passed, fresh.passed);
  const pdfs =
    differs(cached.spread, fresh.spread) ||
    differs(cached.reachPdf, fresh.reachPdf) ||
    differs(cached.returnPdf, fresh.returnPdf) ||
    differs(cached.backwardPdf, fresh.backwardPdf);
  return (weights ? PathFault.Weight : 0) | (pdfs ? PathFault.Pdf : 0);
}

/** The path's `PathFault`s. Through a grid, whose transmittance is an estimate, the weights may differ by chance. */
export function verifyPath(path: ChainPath): i32 {
  const start = mark();
  const fresh = borrowChainPath();
  let faults = 0;
  fresh.copy(path);
  for (let index = 1; index <= path.segments; index++) {
    fresh.at(index).traced = false;
    if (goesAstray(path.at(index - 1), path.at(index)) || !weighVertex(fresh, index)) faults |= PathFault.Direction;
    faults |= surveyEdge(fresh, index) ? cacheFaults(path.at(index), fresh.at(index)) : PathFault.Blocked;
  }
  release(start);
  return faults;
}
