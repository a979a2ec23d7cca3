import { floorLanes } from '../math/lanes';
import { broadcast, maxLanes, minus, mix, Spectrum, scale, Vec3, xOf, yOf, zOf } from '../math/vector';
import { GridTexture } from '../records/texture';

function alongX(grid: GridTexture, address: usize, step: usize, share: Vec3): Spectrum {
  return mix(grid.voxelAt(address), grid.voxelAt(address + step), xOf(share));
}

function trilinear(grid: GridTexture, folded: Vec3): Spectrum {
  const centred = minus(folded, broadcast(0.5));
  const below = floorLanes(centred);
  const share = minus(centred, below);
  const lower = grid.lattice.lower(below);
  const steps = i32x4.sub(grid.lattice.upper(below), lower);
  const stepX = (i32x4.extract_lane(steps, 0) * grid.strideX) as usize;
  const stepY = (i32x4.extract_lane(steps, 1) * grid.strideY) as usize;
  const near = addressOfCell(grid, lower);
  const far = near + ((i32x4.extract_lane(steps, 2) * grid.strideZ) as usize);
  const nearFace = mix(alongX(grid, near, stepX, share), alongX(grid, near + stepY, stepX, share), yOf(share));
  const farFace = mix(alongX(grid, far, stepX, share), alongX(grid, far + stepY, stepX, share), yOf(share));
  return mix(nearFace, farFace, zOf(share));
}

function addressOfCell(grid: GridTexture, cell: v128): usize {
  return grid.addressOf(i32x4.extract_lane(cell, 0), i32x4.extract_lane(cell, 1), i32x4.extract_lane(cell, 2));
}

/** At a point given in the space of the grid's unit cube. */
export function gridColorInCube(grid: GridTexture, point: Vec3): Spectrum {
  const lattice = grid.lattice;
  if (lattice.excludes(point)) return scale(grid.factor, lattice.borderAt(point));
  const folded = lattice.fold(point);
  const stored = lattice.nearest ? grid.voxelAt(addressOfCell(grid, lattice.cellOf(folded))) : trilinear(grid, folded);
  return grid.finish(stored);
}

export function gridColor(grid: GridTexture, position: Vec3): Spectrum {
  return maxLanes(gridColorInCube(grid, grid.toCube.point(position)), broadcast(grid.min));
}
