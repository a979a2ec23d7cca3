// The box of the piece of a reference that lies between two planes.
import { clamp } from '../math/scalar';
import {
  broadcast,
  component,
  maxComponent,
  maxLanes,
  minLanes,
  minus,
  plus,
  plusScaled,
  scale,
  Vec3,
} from '../math/vector';
import { TriangleMesh } from '../records/mesh';
import { magnitudeOf, ROUNDING } from '../shapes/rounding';
import { Bounds, Reference } from './build';

function pointAt(from: Vec3, to: Vec3, fromPlace: f32, toPlace: f32, place: f32): Vec3 {
  return plusScaled(from, minus(to, from), (place - fromPlace) / (toPlace - fromPlace));
}

/** A reference's triangle, with its corners in their order along one axis. As `Bounds`, it is the reference's box. */
@unmanaged
export class Clipper extends Bounds {
  a: Vec3;
  b: Vec3;
  c: Vec3;
  /** Covers the rounding of the cut, and that of the triangle test, which goes by the size of the whole triangle. */
  padding: Vec3;
  /** All ones in the lane of the axis. */
  axisLane: v128;
  /** Along the axis. */
  placeA: f32;
  placeB: f32;
  placeC: f32;
  margin: f32;

  /** The reference's box must not be flat along the axis. */
  load(reference: Reference, axis: i32): void {
    const mesh = changetype<TriangleMesh>(reference.owner());
    const first = mesh.atCorner(mesh.positions, 3, reference.number(), 0);
    const second = mesh.atCorner(mesh.positions, 3, reference.number(), 1);
    const third = mesh.atCorner(mesh.positions, 3, reference.number(), 2);
    const inOrder = component(first, axis) <= component(second, axis);
    const low = inOrder ? first : second;
    const high = inOrder ? second : first;
    const isLowest = component(third, axis) < component(low, axis);
    const isHighest = component(third, axis) > component(high, axis);
    // The fourth lanes hold another vertex's coordinate, or anything at all.
    const xyz = i32x4(-1, -1, -1, 0);
    const a = v128.and(isLowest ? third : low, xyz);
    const b = v128.and(isLowest ? low : isHighest ? high : third, xyz);
    const c = v128.and(isHighest ? third : high, xyz);
    const size = maxComponent(minus(maxLanes(maxLanes(a, b), c), minLanes(minLanes(a, b), c)));
    this.min = reference.min();
    this.max = reference.max();
    this.a = a;
    this.b = b;
    this.c = c;
    this.padding = scale(plus(magnitudeOf(a, b, c), broadcast(2 * size)), ROUNDING);
    this.axisLane = i32x4.eq(i32x4(0, 1, 2, 3), i32x4.splat(axis));
    this.placeA = component(a, axis);
    this.placeB = component(b, axis);
    this.placeC = component(c, axis);
    this.margin = component(this.padding, axis);
  }

  private onShortEdges(place: f32): Vec3 {
    if (place < this.placeB) return pointAt(this.a, this.b, this.placeA, this.placeB, place);
    return place > this.placeB ? pointAt(this.b, this.c, this.placeB, this.placeC, place) : this.b;
  }

  /** The piece may be empty. It never leaves the reference's box, so a flat box stays flat. */
  clip(low: f32, high: f32, piece: Bounds): void {
    const from = clamp(low - this.margin, this.placeA, this.placeC);
    const to = clamp(high + this.margin, this.placeA, this.placeC);
    const longFrom = pointAt(this.a, this.c, this.placeA, this.placeC, from);
    const longTo = pointAt(this.a, this.c, this.placeA, this.placeC, to);
    const shortFrom = this.onShortEdges(from);
    const shortTo = this.onShortEdges(to);
    const bend = from < this.placeB && this.placeB < to ? this.b : shortTo;
    const min = minLanes(minLanes(minLanes(longFrom, longTo), minLanes(shortFrom, shortTo)), bend);
    const max = maxLanes(maxLanes(maxLanes(longFrom, longTo), maxLanes(shortFrom, shortTo)), bend);
    piece.min = maxLanes(this.min, v128.bitselect(broadcast(low), minus(min, this.padding), this.axisLane));
    piece.max = minLanes(this.max, v128.bitselect(broadcast(high), plus(max, this.padding), this.axisLane));
  }
}
