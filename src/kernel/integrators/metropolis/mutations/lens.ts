// The lens perturbation and the multi-chain perturbation (Veach 1997, section 11.4.3). Both move the film position and
// follow the specular vertices from there. Where another specular chain comes next, the multi-chain perturbation turns
// the direction into that one too, and so on until an edge can be connected.

import { minInt } from '../../../math/scalar';
import { Sampler } from '../../../records/sampler';
import { evaluatePath } from '../mlt/evaluate';
import { ChainPath } from '../mlt/path';
import { anyAxis, chainWeight, perturbChain, reconnect, reconnectionWeight } from './perturbation';

function isLastChainEnd(path: ChainPath, index: i32): bool {
  return index === path.segments || !path.at(index + 1).isSpecular();
}

/** The number of chains that it follows, or 0 if the last would have to hit a light that no ray can. */
export function lensChainCount(path: ChainPath): i32 {
  let chains = 1;
  let end = path.endOfChain(0, 1);
  for (; !isLastChainEnd(path, end); chains++) end = path.endOfChain(end, 1);
  return end < path.segments || path.at(end).isHittable() ? chains : 0;
}

function weightOf(path: ChainPath, end: i32): f64 {
  let weight = path.target;
  for (let from = 0; from < end; from = path.endOfChain(from, 1))
    weight *= chainWeight(path, from, path.endOfChain(from, 1));
  return end < path.segments ? weight * reconnectionWeight(path, end, end + 1, anyAxis()) : weight;
}

export function perturbFromLens(source: ChainPath, path: ChainPath, sampler: Sampler): f64 {
  path.copy(source);
  let end = 0;
  do {
    const from = end;
    end = source.endOfChain(from, 1);
    if (!perturbChain(path, source, from, end, 1, anyAxis(), sampler)) return 0;
  } while (!isLastChainEnd(source, end));
  const last = minInt(end + 1, path.segments);
  if (last > end && !reconnect(path, source, end, last, anyAxis(), sampler)) return 0;
  return evaluatePath(path, 0, last) ? weightOf(path, end) / weightOf(source, end) : 0;
}
