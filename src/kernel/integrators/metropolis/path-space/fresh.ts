// A whole new path, of a random length and by one random strategy.
import { xOf, yOf } from '../../../math/vector';
import { Sampler } from '../../../records/sampler';
import { chooseCameraSegments, chooseLength, lengthChance } from '../length';
import { ChainPath } from './path';
import { regrow, regrowthPdf } from './regrow';

/** The pdf of `freshPath`. */
export function freshPdf(path: ChainPath): f64 {
  return lengthChance(path.segments) * regrowthPdf(path, 0, path.segments);
}

/** `u` chooses the length and the strategy. Returns the path's magnitude over its pdf; 0 if it carries no light. */
export function freshPath(path: ChainPath, u: v128, camera: Sampler, light: Sampler): f64 {
  const segments = chooseLength(xOf(u));
  path.segments = segments;
  if (!regrow(path, 0, segments, chooseCameraSegments(segments, yOf(u)), camera, light)) return 0;
  const weight = path.magnitude / freshPdf(path);
  return weight < Infinity ? weight : 0;
}
