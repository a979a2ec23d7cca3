// Photon mapping (Jensen 1996; in media, Jensen and Christensen 1998): estimates from the nearest photons.
import { broadcast, Spectrum } from '../../math/vector';
import { task } from '../../records/task';
import { world } from '../../records/world';
import { PhotonTracer } from './contract';
import { addPhoton, borrowEstimate, Receiver, radianceOf } from './estimate';
import { borrowNeighbours } from './nearest';
import { treeAt } from './tree';

@unmanaged
export class PhotonMapper extends PhotonTracer {
  neighbours: i32;
  finalGather: bool;
}

/** The trees of the batch's `shared`, in order. */
export const enum PhotonMap {
  /** With a final gather, all photons on surfaces. Without, the indirect ones that are not caustics. */
  Surface,
  Caustic,
  /** With a final gather, only the sharp caustics: paths find the rest. */
  Volume,
}

/** Of the world's radius: how far an estimate looks unless told. */
const USUAL_LIMIT: f32 = 0.1;

export function estimateFromMap(settings: PhotonMapper, map: PhotonMap, receiver: Receiver): Spectrum {
  const tree = treeAt(task.shared, map);
  if (tree.count === 0) return broadcast(0);
  const limit = settings.radius > 0 ? settings.radius : USUAL_LIMIT * world.radius;
  const found = borrowNeighbours(tree, receiver.position, settings.neighbours, limit);
  const estimate = borrowEstimate(receiver);
  // Epanechnikov's kernel, so that no photon shows as a disc.
  const peak: f32 = receiver.bsdf ? 2 : 2.5;
  const slope = peak / found.radiusSquared;
  for (let index = 0; index < found.count; index++) {
    addPhoton(estimate, found.photonAt(index), peak - slope * found.distanceSquaredAt(index));
  }
  return radianceOf(estimate, found.radiusSquared, tree.shot as f32);
}
