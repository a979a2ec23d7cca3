import { broadcast, broadcastX, broadcastY, broadcastZ, maxLanes, over, Vec3 } from '../math/vector';
import { Slice } from '../memory/arrays';
import { Instance } from '../records/instance';
import { CornerLanes, faceOffset, Planes, TreeNode, TriangleLeaf } from '../records/tree';

/** Stands in for a component of 0, whose reciprocal would give 0·∞ in the plane of a face. */
const MIN_COMPONENT: f32 = 1e-20;

/**
 * A ray in the space of one tree, with all that its tests need. They read it from memory each time: given locals
 * instead, V8 moves their computation, divisions and all, into the loop.
 */
@unmanaged
export class TreeRay {
  origin: Vec3;
  /** Inside an instance it is not of unit length, so that distances carry over. */
  direction: Vec3;
  inverse: Vec3;
  /** For each axis, the `faceOffset` by which the ray enters a box, and that by which it leaves. */
  entryFaces: v128;
  exitFaces: v128;
  /** The triangle test turns the axes so that the ray runs mostly along the third. These are their places in a leaf. */
  turnedAxes: v128;
  turnedOrigin: Vec3;
  /** The turned direction over its third component. */
  slope: Vec3;
  /** The edge functions of the four triangles last pierced: the weights of their corners a, b and c. */
  weightsA: v128;
  weightsB: v128;
  weightsC: v128;
  instance: Instance | null;

  set(origin: Vec3, direction: Vec3, instance: Instance | null): void {
    const size = f32x4.abs(direction);
    const inverse = over(broadcast(1), v128.or(maxLanes(size, broadcast(MIN_COMPONENT)), v128.xor(direction, size)));
    const backwards = v128.and(i32x4.shr_s(direction, 31), i32x4.splat(faceOffset(0, 1) as i32));
    this.instance = instance;
    this.origin = origin;
    this.direction = direction;
    this.inverse = inverse;
    this.entryFaces = v128.xor(faces(0), backwards);
    this.exitFaces = v128.xor(faces(1), backwards);

    const largest = maxLanes(maxLanes(broadcastX(size), broadcastY(size)), broadcastZ(size));
    const alongX = f32x4.eq(broadcastX(size), largest);
    const alongY = f32x4.eq(broadcastY(size), largest);
    const turnedDirection = turned(direction, alongX, alongY);
    const stride = offsetof<CornerLanes>() as i32;
    this.turnedAxes = turned(i32x4(0, stride, 2 * stride, 0), alongX, alongY);
    this.turnedOrigin = turned(origin, alongX, alongY);
    this.slope = over(turnedDirection, broadcastZ(turnedDirection));
  }

  private word(offset: usize, lane: i32): usize {
    return changetype<Slice<usize>>(changetype<usize>(this) + offset).get(lane);
  }

  /** One coordinate in all lanes, in a single load. */
  originLanes(axis: i32): v128 {
    return v128.load32_splat(changetype<usize>(this) + offsetof<TreeRay>('origin') + 4 * axis);
  }

  inverseLanes(axis: i32): v128 {
    return v128.load32_splat(changetype<usize>(this) + offsetof<TreeRay>('inverse') + 4 * axis);
  }

  entryPlanes(node: TreeNode, axis: i32): Planes {
    return node.planes(this.word(offsetof<TreeRay>('entryFaces'), axis));
  }

  exitPlanes(node: TreeNode, axis: i32): Planes {
    return node.planes(this.word(offsetof<TreeRay>('exitFaces'), axis));
  }

  turnedCorners(leaf: TriangleLeaf, axis: i32): CornerLanes {
    return changetype<CornerLanes>(changetype<usize>(leaf) + this.word(offsetof<TreeRay>('turnedAxes'), axis));
  }

  weight(lane: i32, corner: i32): f32 {
    return changetype<CornerLanes>(changetype<usize>(this) + offsetof<TreeRay>('weightsA'))
      .of(corner)
      .get(lane);
  }
}

function faces(high: i32): v128 {
  return i32x4(faceOffset(0, high) as i32, faceOffset(1, high) as i32, faceOffset(2, high) as i32, 0);
}

function turned(v: v128, alongX: v128, alongY: v128): v128 {
  const unlessX = v128.bitselect(v128.shuffle<f32>(v, v, 2, 0, 1, 1), v128.shuffle<f32>(v, v, 0, 1, 2, 2), alongY);
  return v128.bitselect(v128.shuffle<f32>(v, v, 1, 2, 0, 0), unlessX, alongX);
}
