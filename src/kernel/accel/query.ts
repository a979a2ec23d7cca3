import { Vec3 } from '../math/vector';
import { Instance } from '../records/instance';
import { Part } from '../records/part';
import { Child } from '../records/tree';
import { SLACK, TreeRay } from './tree-ray';

export const enum QueryKind {
  Closest,
  Any,
  /** Any part that is not `crossable`. */
  Opaque,
}

/** What a traversal looks for, and the closest hit that it has found. */
@unmanaged
export class RayQuery {
  /** The ray, in the space of what it hit. */
  origin: Vec3;
  direction: Vec3;
  /** Of a triangle: its barycentric weights, not yet divided by their sum. */
  weights: Vec3;
  /** Of a triangle: the cross product of its edges. */
  normalX: f64;
  normalY: f64;
  normalZ: f64;
  /** Nothing at this distance or beyond matters. */
  distance: f64;
  /** The same, rounded up for the tests of boxes. */
  tMax: f32;
  kind: i32;
  /** The leaf or quadric that was hit; 0 for none. */
  found: Child;
  lane: i32;
  instance: Instance | null;

  limitTo(distance: f64): void {
    this.distance = distance;
    this.tMax = (distance as f32) * SLACK;
  }

  /** Notes a hit for a kind other than `Closest`, and tells whether it ends the query. */
  endsAt(child: Child, part: Part): bool {
    this.found = child;
    return this.kind === QueryKind.Any || !part.crossable;
  }

  recordHit(child: Child, distance: f64, ray: TreeRay): void {
    this.found = child;
    this.limitTo(distance);
    this.origin = ray.origin;
    this.direction = ray.direction;
    this.instance = ray.instance;
  }
}
