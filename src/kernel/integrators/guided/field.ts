// What has been learnt: k-d trees over space, with a cell in each leaf. It is the batch's shared blob.

import { broadcast, broadcastX, broadcastY, broadcastZ, maxLanes, Vec3 } from '../../math/vector';
import { Records } from '../../memory/arrays';
import { task } from '../../records/task';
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

/** Two levels of a k-d tree: a plane, and one more for each side of it. */
@unmanaged
export class CellNode {
  // For each plane, the bytes of the coordinate that it divides, as `i8x16.swizzle` takes them.
  axis: u32;
  lowAxis: u32;
  highAxis: u32;
  /** The first of its four children, which stand in a row; 0 for a leaf. */
  children: i32;
  // Points at or above these coordinates are on the high side.
  split: f32;
  lowSplit: f32;
  highSplit: f32;
  /** For a leaf, its cell, or −1. */
  cell: i32;
}

/** The moments are of radiance over `reflectanceOf` the vertex. */
@unmanaged
export class GuideCell extends LobeMixture {
  // These three are of what one guided bounce reports.
  mean: f32;
  deviation: f32;
  /** What Russian roulette goes by. It lies between the deviation and the root mean square. */
  magnitude: f32;
  /** The root mean square of what next-event estimation reports. */
  direct: f32;
  /** The deviation of that at one point. */
  directDeviation: f32;
  /** The relative error that single samples here bring the picture, summed over the training paths. */
  error: f32;
  /** It makes the record a whole number of vectors. */
  unused: f32;
}

/** The nodes follow it, starting with the root for each `Facing`; the cells come last. */
@unmanaged
export class GuideField {
  /** In bytes from this record. */
  cellsStart: u32;
  /** Error counts relative to a pixel's brightness, but no pixel counts as much darker than this. */
  darkness: f32;
  /** How many rays a relative error of 1 is worth. */
  raysPerError: f32;
  /** It keeps the nodes aligned. */
  unused: u32;
}

/** The batch's. Null before the first iteration. */
export function currentField(): GuideField | null {
  return task.sharedBytes > 0 ? changetype<GuideField>(task.shared) : null;
}

/** What the error of a pixel with this `brightness` is divided by. */
export function errorScale(brightness: f32): f32 {
  const field = currentField();
  const darkness: f64 = field ? field.darkness : 0;
  return sqrt<f64>((brightness as f64) * (brightness as f64) + darkness * darkness) as f32;
}

/** `side` is as `receivingNormal` gives it. */
export function facingOf(side: Vec3): Facing {
  const sizes = f32x4.abs(side);
  const longest = maxLanes(maxLanes(broadcastX(sizes), broadcastY(sizes)), maxLanes(broadcastZ(sizes), broadcast(0.1)));
  const axis = ctz<i32>(i32x4.bitmask(f32x4.eq(sizes, longest)) | 0b1000);
  return axis === 3 ? Facing.AllRound : axis + Facing.MinusX * ((i32x4.bitmask(side) >> axis) & 1);
}

/** Two bits for each way that a node's three comparisons can come out: which child that means. */
const CHILD_BY_SIDES = 0b11_01_11_00_10_01_10_00;

/** In the batch's field. Null where nothing has been learnt. */
export function cellAt(facing: Facing, position: Vec3): GuideCell | null {
  const field = currentField();
  if (!field) return null;
  const nodes = changetype<Records<CellNode>>(task.shared + offsetof<GuideField>());
  let node = nodes.at(facing);
  while (node.children !== 0) {
    const coordinates = i8x16.swizzle(position, v128.load(changetype<usize>(node)));
    const splits = v128.load(changetype<usize>(node), offsetof<CellNode>('split'));
    const sides = i32x4.bitmask(f32x4.ge(coordinates, splits)) & 0b111;
    node = nodes.at(node.children + ((CHILD_BY_SIDES >> (2 * sides)) & 3));
  }
  const cells = changetype<Records<GuideCell>>(task.shared + (field.cellsStart as usize));
  return node.cell < 0 ? null : cells.at(node.cell);
}
