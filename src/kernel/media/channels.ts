// A flight is sampled for one colour channel, chosen by what the path carries in it.
import { absLanes } from '../math/lanes';
import { broadcast, over, Spectrum, sum, xOf, yOf, zOf } from '../math/vector';

/** Each channel's share of what a path carries. */
export function importanceOf(throughput: Spectrum): Spectrum {
  const carried = absLanes(throughput);
  const total = sum(carried);
  return total > 0 && total < Infinity ? over(carried, broadcast(total)) : broadcast(1.0 / 3.0);
}

/** Never one of no importance, even if the others sum to a little under 1. */
export function pickChannel(importance: Spectrum, u: f32): i32 {
  if (u >= xOf(importance) + yOf(importance) && zOf(importance) > 0) return 2;
  return u >= xOf(importance) && yOf(importance) > 0 ? 1 : 0;
}
