import { borrowGridSearch, gridAt, nextNear } from '../../src/kernel/integrators/photon/grid';
import { borrowNeighbours } from '../../src/kernel/integrators/photon/nearest';
import { Photon } from '../../src/kernel/integrators/photon/record';
import { borrowPhotonRun, Shooting } from '../../src/kernel/integrators/photon/runs';
import { sortGrids } from '../../src/kernel/integrators/photon/sort';
import { balanceTrees, treeAt } from '../../src/kernel/integrators/photon/tree';
import { vec3 } from '../../src/kernel/math/vector';
import { copyRecord, Records, Slice } from '../../src/kernel/memory/arrays';
import { mark, release } from '../../src/kernel/memory/scratch';
import { flushOutputs, openOutputs } from '../../src/kernel/work/output';

/** Delivers the payload of a unit that has left these photons. */
export function probeRuns(shooting: usize, photons: usize, count: i32): void {
  const start = mark();
  openOutputs();
  const run = borrowPhotonRun<Photon>(changetype<Shooting>(shooting));
  for (let index = 0; index < count; index++)
    copyRecord<Photon>(changetype<Photon>(run.add()), changetype<Records<Photon>>(photons).at(index));
  run.flush();
  flushOutputs();
  release(start);
}

// Both searches list the `particle` of each photon that they find, and return how many those are.
export function probeGridSearch(blob: usize, grid: i32, x: f32, y: f32, z: f32, radius: f32, list: usize): i32 {
  const start = mark();
  sortGrids(blob);
  const search = borrowGridSearch(gridAt(blob, grid), vec3(x, y, z), radius);
  let count = 0;
  for (let record = nextNear(search); record !== 0; record = nextNear(search)) {
    changetype<Slice<i32>>(list).set(count++, changetype<Photon>(record).particle);
  }
  release(start);
  return count;
}

/** In the second of two trees. */
export function probeNearest(blob: usize, wanted: i32, x: f32, y: f32, z: f32, limit: f32, list: usize): i32 {
  const start = mark();
  balanceTrees(blob, 2);
  const found = borrowNeighbours(treeAt(blob, 1), vec3(x, y, z), wanted, limit);
  const count = found.count;
  for (let index = 0; index < count; index++) changetype<Slice<i32>>(list).set(index, found.photonAt(index).particle);
  release(start);
  return count;
}
