import { Flight } from '../media/contract';
import { borrow } from '../memory/scratch';
import { Sampler } from '../samplers/contract';
import { Surface } from '../shapes/surface';
import { Arrival, advance, crosses, Walk } from './walk';

/** Finds the next surface that the walk does not pass straight through, as if there were no media. */
export function nextSolidSurface(walk: Walk, sampler: Sampler, surface: Surface): bool {
  const flight = borrow<Flight>();
  do {
    walk.medium = null;
    if (advance(walk, sampler, surface, flight) !== Arrival.AtSurface) return false;
  } while (crosses(walk, surface, sampler));
  return true;
}
