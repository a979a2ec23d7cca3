import { borrowGridSearch, gridAt, nextNear } from '../../src/kernel/integrators/photon/grid';
import { borrowNeighbours } from '../../src/kernel/integrators/photon/nearest';
import { Photon } from '../../src/kernel/integrators/photon/record';
import { balanceTree, PhotonTree } from '../../src/kernel/integrators/photon/tree';
import { vec3 } from '../../src/kernel/math/vector';
import { Slice } from '../../src/kernel/memory/arrays';
import { mark, release } from '../../src/kernel/memory/scratch';

// Both searches list the `particle` of each photon that they find, and return how many those are.
export function probeGridSearch(blob: usize, grid: i32, x: f32, y: f32, z: f32, radius: f32, list: usize): i32 {
  const start = mark();
  const search = borrowGridSearch(gridAt(blob, grid), vec3(x, y, z), radius);
  let count = 0;
  for (let record = nextNear(search); record !== 0; record = nextNear(search)) {
    changetype<Slice<i32>>(list).set(count++, changetype<Photon>(record).particle);
  }
  release(start);
  return count;
}

export function probeNearest(tree: usize, wanted: i32, x: f32, y: f32, z: f32, limit: f32, list: usize): i32 {
  const start = mark();
  const found = borrowNeighbours(changetype<PhotonTree>(tree), vec3(x, y, z), wanted, limit);
  const count = found.count;
  for (let index = 0; index < count; index++) changetype<Slice<i32>>(list).set(index, found.photonAt(index).particle);
  release(start);
  return count;
}

export function probeBalance(tree: usize): void {
  balanceTree(changetype<PhotonTree>(tree));
}
