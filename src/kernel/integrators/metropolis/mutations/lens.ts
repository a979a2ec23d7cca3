// The lens perturbation and the multi-chain perturbation (Veach 1997, section 11.4.3). Both move the film position and
// follow the specular vertices from there. Where another specular chain comes next, the multi-chain perturbation nudges
// the direction into that one too, and so on until an edge can be joined.
import { minInt } from '../../../math/scalar';
import { Sampler } from '../../../records/sampler';
import { ChainPath } from '../path-space/path';
import { settlePath } from '../path-space/settle';
import { anyAxis, bridge, bridgeWeight, legWeight, perturbLeg } from './perturbation';

function isLastLegEnd(path: ChainPath, index: i32): bool {
  return index === path.segments || !path.at(index + 1).specular;
}

/** How many legs it takes; 0 if the last would have to hit a light that no ray can. */
export function lensLegCount(path: ChainPath): i32 {
  let legs = 1;
  let end = path.endOfChain(0, 1);
  for (; !isLastLegEnd(path, end); legs++) end = path.endOfChain(end, 1);
  return end < path.segments || path.at(end).isHittable() ? legs : 0;
}

function weightOf(path: ChainPath, end: i32): f64 {
  let weight = path.worth();
  for (let from = 0; from < end; from = path.endOfChain(from, 1))
    weight *= legWeight(path, from, path.endOfChain(from, 1));
  return end < path.segments ? weight * bridgeWeight(path, end, end + 1, anyAxis()) : weight;
}

export function perturbFromLens(source: ChainPath, path: ChainPath, random: Sampler): f64 {
  path.copy(source);
  let end = 0;
  do {
    const from = end;
    end = source.endOfChain(from, 1);
    if (!perturbLeg(path, source, from, end, 1, anyAxis(), random)) return 0;
  } while (!isLastLegEnd(source, end));
  const last = minInt(end + 1, path.segments);
  if (last > end && !bridge(path, source, end, last, anyAxis(), random)) return 0;
  return settlePath(path, 0, last) ? weightOf(path, end) / weightOf(source, end) : 0;
}
