// Photon mapping (Jensen 1996; in media, Jensen and Christensen 1998): estimates from the nearest photons.

import { borrow } from '../../memory/scratch';
import { Lobe } from '../../records/bsdf';
import { Interaction } from '../../records/interaction';
import { CameraSample } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { task } from '../../records/task';
import { view } from '../../records/view';
import { Arrival } from '../../records/walk';
import { world } from '../../records/world';
import { isConnectable, isOnBody } from '../../transport/scattering';
import { advance, step } from '../../transport/step';
import { Counter, count } from '../../work/counters';
import { Channel, emitBytes } from '../../work/output';
import { PhotonTask, PhotonTracer } from './contract';
import { borrowEstimate, DensityEstimate } from './estimate';
import { borrowGatheringPath, GatheringPath, SegmentGoal } from './gathering-path';
import { borrowNeighbours } from './nearest';
import { shootPhotons } from './shoot';
import { balanceTrees, treeAt } from './tree';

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
  /** Not a map: how many there are. */
  End,
}

/** How far an estimate looks by default, as a share of the world's radius. */
const DEFAULT_RADIUS: f32 = 0.1;

function gatherFromMap(settings: PhotonMapper, map: PhotonMap, estimate: DensityEstimate): void {
  const tree = treeAt(task.shared, map);
  if (tree.count === 0) return;
  const maxRadius = settings.radius > 0 ? settings.radius : DEFAULT_RADIUS * world.radius;
  const found = borrowNeighbours(tree, estimate.vertex.position, settings.neighbours, maxRadius);
  estimate.setSupport(found.radiusSquared, tree.shot as f32);
  // Epanechnikov's kernel, so that no photon shows as a disc.
  const peak: f32 = map === PhotonMap.Volume ? 2.5 : 2;
  const slope = peak / found.radiusSquared;
  for (let index = 0; index < found.count; index++) {
    estimate.add(found.photonAt(index), peak - slope * found.distanceSquaredAt(index));
  }
  estimate.flush();
}

export function tracePhoton(settings: PhotonMapper, sample: CameraSample, sampler: Sampler): void {
  if (settings.maxDepth === 0 || !balanceTrees(task.shared, PhotonMap.End)) return;
  const path = borrowGatheringPath(settings, sample, sampler);
  const vertex = borrow<Interaction>();
  if (settings.finalGather) path.goalAfterPhotons = SegmentGoal.FinalGather;
  // Estimates in a volume are dim near its bounds, so a final gather takes only caustics from them.
  path.gathersInMedia = !settings.finalGather;
  let alive = advance<GatheringPath>(path, vertex);
  while (alive && path.goal !== SegmentGoal.EmissionOnly) {
    if (vertex.kind === Arrival.InMedium) {
      gatherFromMap(settings, PhotonMap.Volume, borrowEstimate(path, vertex, false));
    } else if (path.goal === SegmentGoal.FinalGather && (vertex.bsdf.lobes & Lobe.Diffuse) !== 0 && !isOnBody(vertex)) {
      gatherFromMap(settings, PhotonMap.Surface, borrowEstimate(path, vertex, true));
      return;
    } else if (isConnectable(vertex)) {
      const estimate = borrowEstimate(path, vertex, false);
      gatherFromMap(settings, PhotonMap.Caustic, estimate);
      if (!settings.finalGather) gatherFromMap(settings, PhotonMap.Surface, estimate);
    }
    path.sampleLights(vertex);
    alive = step<GatheringPath>(path, vertex, vertex);
  }
}

/**
 * The input is the number of photons that came after their map was full, as a double. The payload is one byte: 1 if the
 * scene moves, so that the maps hold for one time only.
 */
function closeMaps(): void {
  count(Counter.ExcessPhotons, load<f64>(task.input));
  store<u8>(emitBytes(Channel.Payload, 1), u8(view.integrator.sceneMoves));
}

export function runPhotonTask(settings: PhotonMapper): void {
  // One map serves all passes, so each photon has a wavelength of its own. The two weights of a merge then overlap only
  // where both wavelengths are in the band of one channel.
  if (task.kind === PhotonTask.Shoot) shootPhotons(settings, 0, null);
  else closeMaps();
}
