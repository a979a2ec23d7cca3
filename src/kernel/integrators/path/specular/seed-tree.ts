// Seeds for the chains that the straight ray does not lead to. Before the render, photons are sent through the glass,
// and each leaves a seed where it lands. They carry no light: they only tell Newton's method where to start.

import { lessOrEqual } from '../../../math/lanes';
import { component, isBlack, Vec3, wOf } from '../../../math/vector';
import { Records } from '../../../memory/arrays';
import { Receiver } from './receiver';

@unmanaged
export class Seed {
  /** The photon's last bounce. */
  aim: Vec3;
  /** Where it landed, as `placeOf` gives it. */
  place: v128;
  /** As in `SpecularChain`, so in the order from the receiver. */
  turns: u64;
  bounces: i32;
  /** The area across which the light, if nothing were in its way, would send one photon in all. In a medium, a volume. */
  extent: f32;
}

/** A node of a k-d tree over the seeds' places, in four dimensions. A leaf is a cell. */
@unmanaged
export class SeedNode {
  /** The places for which a cell's seeds are tried. */
  readonly min: v128;
  readonly max: v128;
  readonly axis: i32;
  readonly split: f32;
  /** Null in a cell. */
  readonly below: SeedNode | null;
  readonly above: SeedNode | null;
  readonly seeds: Records<Seed>;
  readonly count: i32;
  /** The light that its seeds stand for, over what would come straight from the light. */
  readonly strength: f32;
}

/** A position, with a fourth lane that tells lights apart, and is odd in a medium. */
export function placeOf(receiver: Receiver): v128 {
  const source: i32 = 2 * receiver.light.light.id + (isBlack(receiver.normal) ? 1 : 0);
  return f32x4.replace_lane(receiver.position, 3, source as f32);
}

const ALL_LANES = 0b1111;

/** The cell with the seeds for a receiver and its light; null if there are none. */
export function cellAround(root: SeedNode | null, receiver: Receiver): SeedNode | null {
  if (!root) return null;
  const place = placeOf(receiver);
  let node = root;
  while (node.below) {
    const coordinate = node.axis === 3 ? wOf(place) : component(place, node.axis);
    node = changetype<SeedNode>(coordinate < node.split ? node.below : node.above);
  }
  return i32x4.bitmask(v128.and(lessOrEqual(node.min, place), lessOrEqual(place, node.max))) === ALL_LANES
    ? node
    : null;
}
