import { average, length, minus, plus, Spectrum, scale, times, Vec3, vec3 } from '../../math/vector';
import { Surface } from '../../records/surface';
import { GridTexture } from '../../records/texture';
import { gridColor } from '../voxels';

export function evaluateGrid(grid: GridTexture, surface: Surface | null): Spectrum {
  return surface ? gridColor(grid, surface.position) : grid.color;
}

/** The central difference over one voxel each way: per voxel, or else per length of `along`. */
function slopeAlong(grid: GridTexture, position: Vec3, along: Vec3, perVoxel: bool): f32 {
  const voxels = length(times(grid.toCube.vector(along), grid.lattice.size));
  if (voxels === 0) return 0;
  const step = scale(along, 1 / voxels);
  const rise = average(minus(gridColor(grid, plus(position, step)), gridColor(grid, minus(position, step))));
  return perVoxel ? 0.5 * rise : 0.5 * rise * voxels;
}

export function gridSlope(grid: GridTexture, surface: Surface, perTexel: bool): Vec3 {
  const alongU = slopeAlong(grid, surface.position, surface.dpdu, perTexel);
  return vec3(alongU, slopeAlong(grid, surface.position, surface.dpdv, perTexel), 0);
}
