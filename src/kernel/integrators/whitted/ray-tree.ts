// The rays of one sample that wait to be followed.
import { min } from '../../math/scalar';
import { maxComponent, times } from '../../math/vector';
import { copyRecord, Records } from '../../memory/arrays';
import { borrow, borrowRecords } from '../../memory/scratch';
import { BsdfSample } from '../../records/bsdf';
import { Interaction } from '../../records/interaction';
import { addEmission, CameraPath } from '../../transport/camera-path';
import { spawn } from '../../transport/step';

const MAX_WAITING = 64;
/** A ray of less throughput would not show in 8 bits, and is not followed. */
const MIN_THROUGHPUT: f32 = 0.0005;
/** That threshold rises by this factor with each ray, so even a hall of perfect mirrors ends after some 760 rays. */
const THRESHOLD_GROWTH: f32 = 1.01;

@unmanaged
export class WhittedRay extends CameraPath {
  /** A vertex has several children, so `RayTree.push` makes them in place of `step`. */
  scatter(): bool {
    return false;
  }

  arrive(vertex: Interaction): bool {
    addEmission(this, vertex);
    return true;
  }
}

@unmanaged
export class RayTree {
  waiting: Records<WhittedRay>;
  count: i32;
  threshold: f32;

  /** Adds the child of `parent` that takes this bounce. Null if it is too faint to matter. */
  push(parent: WhittedRay, vertex: Interaction, bounce: BsdfSample): WhittedRay | null {
    const throughput = times(parent.throughput, bounce.weight);
    if (!(min(maxComponent(throughput), 1) > this.threshold) || this.count === MAX_WAITING) return null;
    const child = this.waiting.at(this.count++);
    copyRecord<WhittedRay>(child, parent);
    child.throughput = throughput;
    child.segments++;
    child.cullsBackFaces = false;
    child.recordBounce(vertex, bounce);
    spawn(child, vertex, bounce.wi);
    return child;
  }

  /** Moves the latest ray into `ray`. False if none is waiting. */
  pop(ray: WhittedRay): bool {
    if (this.count === 0) return false;
    copyRecord<WhittedRay>(ray, this.waiting.at(--this.count));
    this.threshold *= THRESHOLD_GROWTH;
    return true;
  }
}

export function borrowRayTree(): RayTree {
  const tree = borrow<RayTree>();
  tree.waiting = borrowRecords<WhittedRay>(MAX_WAITING);
  tree.count = 0;
  tree.threshold = MIN_THROUGHPUT;
  return tree;
}
