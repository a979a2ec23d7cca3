// What has been learnt: k-d trees over space, with a cell in each leaf. It is the batch's shared blob.

import { broadcast, broadcastX, broadcastY, broadcastZ, maxLanes, Vec3 } from '../../math/vector';
import { Records } from '../../memory/arrays';
import { borrowSlice } from '../../memory/scratch';
import { LobeMixture } from './mixture';

/** There is one tree for each way that a surface can face, so that the two sides of a wall share no cell. */
export const enum Facing {
  PlusX,
  PlusY,
  PlusZ,
  MinusX,
  MinusY,
  MinusZ,
  /** Media, and surfaces that take light from both sides. */
  AllRound,
  End,
}

export const enum CellAxis {
  X,
  Y,
  Z,
  Leaf,
}

@unmanaged
export class CellNode {
  /** Points at or above this coordinate belong to the second child. */
  split: f32;
  axis: i32;
  /** The first child, which the second follows. For a leaf, its cell, or −1. */
  index: i32;
}

/** The moments are of the radiance that one guided bounce from the cell reports. */
@unmanaged
export class GuideCell extends LobeMixture {
  mean: f32;
  rootMeanSquare: f32;
  deviation: f32;
  /** The probability that a bounce is drawn from any of the lobes. */
  probability: f32;
}

/** The nodes follow it, starting with the root for each `Facing`; the cells come last. */
@unmanaged
export class GuideField {
  /** In bytes from this record. */
  cellsStart: u32;
}

/** `side` is as `receivingNormal` gives it. */
export function facingOf(side: Vec3): Facing {
  const sizes = f32x4.abs(side);
  const longest = maxLanes(maxLanes(broadcastX(sizes), broadcastY(sizes)), maxLanes(broadcastZ(sizes), broadcast(0.1)));
  const axis = ctz<i32>(i32x4.bitmask(f32x4.eq(sizes, longest)) | 0b1000);
  return axis === 3 ? Facing.AllRound : axis + Facing.MinusX * ((i32x4.bitmask(side) >> axis) & 1);
}

export function cellAt(field: GuideField, facing: Facing, position: Vec3): GuideCell | null {
  // In memory, a node's axis can index the position without a branch.
  const coordinates = borrowSlice<f32>(4);
  v128.store(changetype<usize>(coordinates), position);
  const cells = changetype<Records<GuideCell>>(changetype<usize>(field) + (field.cellsStart as usize));
  const nodes = changetype<Records<CellNode>>(changetype<usize>(field) + offsetof<GuideField>());
  let node = nodes.at(facing);
  while (node.axis !== CellAxis.Leaf) node = nodes.at(node.index + i32(coordinates.get(node.axis) >= node.split));
  return node.index < 0 ? null : cells.at(node.index);
}
