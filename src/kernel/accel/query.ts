import { absLanes } from '../math/lanes';
import { maxComponent, Vec3 } from '../math/vector';
import { Records } from '../memory/arrays';
import { borrow, borrowRecords } from '../memory/scratch';
import { Instance } from '../records/instance';
import { Part } from '../records/part';
import { Child, ChildKind, kindOf, TriangleLeaf, targetOf } from '../records/tree';
import { Volume } from '../records/volume';
import { TreeRay } from './tree-ray';

/** More than the distance to a box can round. */
const SLACK: f32 = 1.000001;

export const enum QueryKind {
  /** See `ClosestQuery`. */
  Closest,
  Any,
  /** Any part that is not `crossable`. */
  Opaque,
  /** The closest hit on each closed volume: see `VolumeQuery`. */
  Volumes,
  /** See `TieQuery`. */
  Ties,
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
  /** Of the hit; until there is one, of the ray's end. */
  distance: f64;
  /** Nothing at this distance or beyond matters. */
  limit: f64;
  /** The same, rounded up for the tests of boxes. */
  tMax: f32;
  /** The leaf or quadric that was hit; 0 for none. */
  found: Child;
  lane: i32;
  instance: Instance | null;

  limitTo(distance: f64): void {
    this.distance = distance;
    this.searchTo(distance);
  }

  searchTo(limit: f64): void {
    this.limit = limit;
    this.tMax = (limit as f32) * SLACK;
  }

  /** Notes a hit for `Opaque`, and tells whether it ends the query. */
  endsAt(child: Child, part: Part): bool {
    this.found = child;
    return !part.crossable;
  }

  rename(from: Child, to: Child): void {
    if (this.found === from) this.found = to;
  }

  /** Whether its hit is on that triangle. A spatial split puts a triangle into several leaves, so a ray may meet it again. */
  isOn(leaf: TriangleLeaf, lane: i32, instance: Instance | null): bool {
    if (kindOf(this.found) !== ChildKind.Triangles || this.instance !== instance) return false;
    const own = targetOf<TriangleLeaf>(this.found);
    return (
      own.meshes().get(this.lane) === leaf.meshes().get(lane) &&
      own.triangles().get(this.lane) === leaf.triangles().get(lane)
    );
  }

  recordHit(child: Child, distance: f64, ray: TreeRay): void {
    this.found = child;
    this.distance = distance;
    this.origin = ray.origin;
    this.direction = ray.direction;
    this.instance = ray.instance;
  }
}

/**
 * How far beyond a hit the search for a coincident face goes, as a share of the coordinates: 2⁻¹⁴. That is a thousand
 * roundings, so that it is enough even at a grazing angle.
 */
const TIE_SHARE: f32 = 6.1035156e-5;

/** The kernel's unit is about the size of the subject, and stands in for that of the faces. */
export function tieMargin(point: Vec3): f32 {
  return TIE_SHARE * (1 + maxComponent(absLanes(point)));
}

/** It also notices a hit that is barely farther than the closest, since that may be of a face back to back with it. */
@unmanaged
export class ClosestQuery extends RayQuery {
  margin: f32;
  isTied: bool;

  /** Whether a hit within the `limit` is the closest so far. If so, the search ends just beyond it. */
  advancesTo(distance: f64): bool {
    const limit = distance * (1 + (TIE_SHARE as f64)) + (this.margin as f64);
    this.isTied = this.distance < limit;
    if (!(distance < this.distance)) return false;
    this.searchTo(limit);
    return true;
  }
}

export function borrowClosestQuery(origin: Vec3): ClosestQuery {
  const query = borrow<ClosestQuery>();
  query.margin = tieMargin(origin);
  query.isTied = false;
  return query;
}

/** Hits that are nearly as close as so many others are overlooked. */
const MAX_TIES = 7;

/** All hits within the `limit` of an answered `ClosestQuery`, its own included. */
@unmanaged
export class TieQuery extends RayQuery {
  hits: Records<RayQuery>;
  count: i32;

  has(leaf: TriangleLeaf, lane: i32, instance: Instance | null): bool {
    for (let index = 0; index < this.count; index++) if (this.hits.at(index).isOn(leaf, lane, instance)) return true;
    return false;
  }
}

export function borrowTieQuery(closest: ClosestQuery): TieQuery {
  const query = borrow<TieQuery>();
  query.limitTo(closest.limit);
  query.hits = borrowRecords<RayQuery>(MAX_TIES);
  query.count = 0;
  return query;
}

/** The closest hit on one instance of a volume. */
@unmanaged
export class VolumeHit extends RayQuery {
  volume: Volume;
}

/** Volumes that a ray meets after so many others are overlooked. */
export const MAX_VOLUME_HITS = 128;

@unmanaged
export class VolumeQuery extends RayQuery {
  hits: Records<VolumeHit>;
  count: i32;

  /** The entry in which to record a hit on `part`; null if it is no closed volume's, or not the closest on it. */
  entryFor(part: Part, instance: Instance | null, distance: f64): RayQuery | null {
    const volume = part.volume;
    if (!volume || !volume.closed) return null;
    for (let index = 0; index < this.count; index++) {
      const known = this.hits.at(index);
      if (known.volume === volume && known.instance === instance) return distance < known.distance ? known : null;
    }
    if (this.count === MAX_VOLUME_HITS) return null;
    const hit = this.hits.at(this.count++);
    hit.volume = volume;
    return hit;
  }
}

/** Where a query that keeps several hits records this one; null if it does not. */
export function entryFor(kind: QueryKind, query: RayQuery, part: Part, ray: TreeRay, distance: f64): RayQuery | null {
  if (kind === QueryKind.Volumes) return changetype<VolumeQuery>(query).entryFor(part, ray.instance, distance);
  const ties = changetype<TieQuery>(query);
  return ties.count < MAX_TIES ? ties.hits.at(ties.count++) : null;
}

/** Makes the hits that were recorded on the leaf `from` refer to `to`. */
export function renameLeaf(kind: QueryKind, query: RayQuery, from: Child, to: Child): void {
  if (kind === QueryKind.Volumes) {
    const volumes = changetype<VolumeQuery>(query);
    for (let index = 0; index < volumes.count; index++) volumes.hits.at(index).rename(from, to);
  } else if (kind === QueryKind.Ties) {
    const ties = changetype<TieQuery>(query);
    for (let index = 0; index < ties.count; index++) ties.hits.at(index).rename(from, to);
  } else {
    query.rename(from, to);
  }
}
