import { ReadonlySlice } from '../memory/arrays';

@unmanaged
export class LightNode {
  /** Of a sphere around each child's lights. */
  readonly centerX: v128;
  readonly centerY: v128;
  readonly centerZ: v128;
  readonly radius: v128;
  /** A limit on one over the distance, since inside a cluster the distance to its centre means little. */
  readonly maxInverseDistance: v128;
  /** A cone around their normals, or their axes: its own axis, and its half angle θo. */
  readonly axisX: v128;
  readonly axisY: v128;
  readonly axisZ: v128;
  readonly cosSpread: v128;
  readonly sinSpread: v128;
  /** Of θe, the angle from its normal at which the widest of them goes dark. */
  readonly cosCutoff: v128;
  /** The sum of their peak intensities, as a share of the whole tree's; 0 in an empty lane. */
  readonly intensity: v128;
  /** Four addresses of nodes, or IDs of lights. */
  readonly children: ReadonlySlice<usize>;
  /** Bit i is set if child i is a light. */
  readonly leaves: i32;
  readonly parent: LightNode | null;
  /** Its place among its parent's children. */
  readonly slot: i32;
}
