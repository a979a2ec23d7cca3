// The rays of one sample that wait to be followed.
import { min } from '../../math/scalar';
import { broadcast, maxComponent, Spectrum, times, Vec3 } from '../../math/vector';
import { copyRecord, Records } from '../../memory/arrays';
import { borrow, borrowRecords } from '../../memory/scratch';
import { Ray } from '../../records/ray';
import { Surface } from '../../records/surface';
import { Walk } from '../../records/walk';
import { leaveSurface } from '../../transport/walk';

const MAX_WAITING = 64;
/** A branch of less weight would not show in 8 bits, and is not followed. */
const FAINTEST: f32 = 0.0005;
/** That bar rises by this factor with each ray, so even a hall of perfect mirrors ends after some 760 rays. */
const IMPATIENCE: f32 = 1.01;

@unmanaged
export class Branch extends Walk {
  /** Where it came from, as light sampling saw that point. Set if `pdf` is. */
  parentPosition: Vec3;
  parentSide: Vec3;
  /** With which its direction was drawn; 0 if no shadow ray could have taken it. */
  pdf: f32;
  /** From the camera, itself included. */
  segments: i32;
  /** It only looks for a light, and shades nothing. */
  isLeaf: bool;
}

@unmanaged
export class RayTree {
  waiting: Records<Branch>;
  count: i32;
  faintest: f32;

  /** The caller aims it. */
  add(segments: i32, throughput: Spectrum): Branch {
    const branch = this.waiting.at(this.count++);
    branch.medium = null;
    branch.throughput = throughput;
    branch.segments = segments;
    branch.pdf = 0;
    branch.isLeaf = false;
    return branch;
  }

  /** A child of `parent` that leaves `surface`; null if it is too faint to matter. */
  sprout(parent: Branch, surface: Surface, direction: Vec3, weight: Spectrum): Branch | null {
    const throughput = times(parent.throughput, weight);
    if (!(min(maxComponent(throughput), 1) > this.faintest) || this.count === MAX_WAITING) return null;
    const child = this.add(parent.segments + 1, throughput);
    leaveSurface(child, surface, direction);
    return child;
  }

  takeNext(branch: Branch): bool {
    if (this.count === 0) return false;
    copyRecord<Branch>(branch, this.waiting.at(--this.count));
    this.faintest *= IMPATIENCE;
    return true;
  }
}

export function borrowTree(ray: Ray): RayTree {
  const tree = borrow<RayTree>();
  tree.waiting = borrowRecords<Branch>(MAX_WAITING);
  tree.count = 0;
  tree.faintest = FAINTEST;
  const trunk = tree.add(1, broadcast(1));
  trunk.origin = ray.origin;
  trunk.direction = ray.direction;
  trunk.tMax = ray.tMax;
  return tree;
}
