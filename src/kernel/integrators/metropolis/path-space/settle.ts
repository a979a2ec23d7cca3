// Brings a path up to date after some of its vertices have moved.
import { broadcast, maxComponent, scale, times } from '../../../math/vector';
import { Medium } from '../../../records/medium';
import { Counter, count } from '../../../work/counters';
import { metropolis } from '../contract';
import { worthOf } from '../film-domain';
import { mediumLeaving, surveyEdge } from './edges';
import { ChainPath, Place } from './path';
import { weighVertex } from './vertices';

/** Whether the path is within the limits on its depth and on each medium's scatterings. */
function isAllowed(path: ChainPath): bool {
  const settings = metropolis().indirect;
  let depth = path.segments;
  let scatterings = 0;
  for (let index = 1; index <= path.segments; index++) {
    const vertex = path.at(index);
    if (settings.countCrossings) depth += vertex.crossings;
    if (vertex.crossings > 0 || vertex.place !== Place.InMedium) scatterings = 0;
    if (vertex.place === Place.InMedium && ++scatterings > changetype<Medium>(vertex.medium).maxScatterings)
      return false;
  }
  return depth >= settings.minDepth && depth <= settings.maxDepth;
}

/** Multiplies the values of the vertices and edges together. False if the path carries no light. */
export function totalPath(path: ChainPath): bool {
  if (!isAllowed(path)) return false;
  let color = broadcast(1);
  let magnitude: f64 = 1;
  for (let index = 1; index <= path.segments; index++) {
    const vertex = path.at(index);
    color = times(color, times(vertex.passed, vertex.value));
    const peak = maxComponent(f32x4.abs(color));
    if (peak < 1e-36) return false;
    color = scale(color, 1 / peak);
    magnitude *= peak as f64;
  }
  path.color = color;
  path.magnitude = magnitude;
  path.colorWorth = worthOf(path.filmX, path.filmY, color);
  if (path.worth() < Infinity) return path.worth() > 0;
  count(Counter.DroppedSamples, 1);
  return false;
}

/**
 * The edges from vertex `first` to vertex `last` are new. False if the path carries no light, or if the edges that it
 * keeps would now be in another medium.
 */
export function settlePath(path: ChainPath, first: i32, last: i32): bool {
  for (let index = last; index >= first; index--) if (!weighVertex(path, index)) return false;
  for (let index = first + 1; index <= last; index++) {
    const vertex = path.at(index);
    const assumed = vertex.medium;
    if (!surveyEdge(path, index) || (vertex.place === Place.InMedium && vertex.medium !== assumed)) return false;
  }
  if (last < path.segments && mediumLeaving(path, last) !== path.at(last + 1).firstMedium) return false;
  return totalPath(path);
}
