import { borrow } from '../memory/scratch';
import { Flight } from '../records/medium';
import { Sampler } from '../records/sampler';
import { Surface } from '../records/surface';
import { Arrival, Walk } from '../records/walk';
import { advance, crosses } from './walk';

/** Finds the next surface that the walk does not pass straight through, as if there were no media. */
export function nextSolidSurface(walk: Walk, sampler: Sampler, surface: Surface): bool {
  const flight = borrow<Flight>();
  do {
    walk.medium = null;
    if (advance(walk, sampler, surface, flight) !== Arrival.AtSurface) return false;
  } while (crosses(walk, surface, sampler));
  return true;
}
