import { Slice } from '../memory/arrays';

@unmanaged
export class LightNode {
  /** Of a sphere around each child's lights. */
  centerX: v128;
  centerY: v128;
  centerZ: v128;
  radius: v128;
  /** The most that one over the distance counts for: inside a cluster, the distance to its centre says little. */
  greatestNearness: v128;
  /** A cone around their normals, or their axes: its own axis, and its half angle θo. */
  axisX: v128;
  axisY: v128;
  axisZ: v128;
  cosSpread: v128;
  sinSpread: v128;
  /** Of θe, the angle from its normal at which the widest of them goes dark. */
  cosCutoff: v128;
  /** The sum of their peak intensities, as a share of the whole tree's; 0 in an empty lane. */
  intensity: v128;
  /** Four addresses of nodes, or IDs of lights. */
  children: Slice<usize>;
  /** Bit i is set if child i is a light. */
  leaves: i32;
  parent: LightNode | null;
  /** Its place among its parent's children. */
  slot: i32;
}
