// Stochastic progressive photon mapping (Hachisuka and Jensen 2009) in the form of Knaus and Zwicker 2011: each pass
// is a photon map of its own with a smaller radius, so a pixel keeps nothing but its sums.

import { clamp, min } from '../../math/scalar';
import { nominalExtinction } from '../../media/medium';
import { borrow } from '../../memory/scratch';
import { Interaction } from '../../records/interaction';
import { Medium } from '../../records/medium';
import { CameraSample } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { task } from '../../records/task';
import { view } from '../../records/view';
import { Arrival } from '../../records/walk';
import { world } from '../../records/world';
import { wavelengthOfPass } from '../../sampling/wavelength';
import { isConnectable } from '../../transport/scattering';
import { advance, step } from '../../transport/step';
import { PhotonTask } from '../photon/contract';
import { borrowEstimate } from '../photon/estimate';
import { borrowGatheringPath, GatheringPath, SegmentGoal } from '../photon/gathering-path';
import { borrowGridSearch, gridAt, HashGrid, nextNear } from '../photon/grid';
import { firstRadius, ProgressiveMapper, surveyRadius } from '../photon/radius';
import { Photon } from '../photon/record';
import { borrowPhotonRun, Shooting } from '../photon/runs';
import { shootPhotons } from '../photon/shoot';
import { sortGrids } from '../photon/sort';

/** The factor by which a pixel's own radius may differ from the surveyed one, for which the grid is made. */
const RADIUS_SPREAD: f32 = 2;
/** In mean free paths: light in a medium changes much over one. */
const MAX_VOLUME_RADIUS: f32 = 0.5;

/** The unit's input is the surveyed radius, before any shrinking. */
function radiusAt(settings: ProgressiveMapper, path: GatheringPath, vertex: Interaction, grid: HashGrid): f32 {
  if (vertex.kind === Arrival.InMedium) {
    return min(grid.radius, MAX_VOLUME_RADIUS / nominalExtinction(changetype<Medium>(vertex.medium)));
  }
  const relative = firstRadius(settings, path.sample, path.distance) / load<f32>(task.input);
  return grid.radius * clamp(relative, 1 / RADIUS_SPREAD, RADIUS_SPREAD);
}

/** The batch shares two grids for each of its passes, whose radii have shrunk: one for surfaces and one for media. */
function gatherFromGrid(settings: ProgressiveMapper, path: GatheringPath, vertex: Interaction): void {
  const inMedium = vertex.kind === Arrival.InMedium;
  const pass = ((path.sampler.index as i32) - task.firstPass) / settings.samplesPerPass;
  const grid = gridAt(task.shared, 2 * pass + i32(inMedium));
  const search = borrowGridSearch(grid, vertex.position, radiusAt(settings, path, vertex, grid));
  const estimate = borrowEstimate(path, vertex, !inMedium && path.isAtLastVertex());
  estimate.setSupport(search.radiusSquared, settings.particles as f32);
  for (let record = nextNear(search); record !== 0; record = nextNear(search)) {
    estimate.add(changetype<Photon>(record), 1);
  }
  estimate.flush();
}

export function traceSppm(settings: ProgressiveMapper, sample: CameraSample, sampler: Sampler): void {
  if (settings.maxDepth === 0 || settings.cameraDepth === 0 || !sortGrids(task.shared)) return;
  if (world.hasDispersion)
    sampler.sharedWavelength = wavelengthOfPass(sampler, (sampler.index as i32) / settings.samplesPerPass);
  const path = borrowGatheringPath(settings, sample, sampler);
  const vertex = borrow<Interaction>();
  let alive = advance<GatheringPath>(path, vertex);
  while (alive && path.goal !== SegmentGoal.EmissionOnly) {
    if (isConnectable(vertex)) gatherFromGrid(settings, path, vertex);
    path.sampleLights(vertex);
    alive = step<GatheringPath>(path, vertex, vertex);
  }
}

export function runSppmTask(settings: ProgressiveMapper): void {
  if (task.kind === PhotonTask.Shoot) {
    const run = borrowPhotonRun<Photon>(changetype<Shooting>(task.input));
    shootPhotons(settings, wavelengthOfPass(view.sampler, task.firstPass), run);
  } else surveyRadius(settings);
}
