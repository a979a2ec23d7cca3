// Takes rays and points between the kernel's space and that of an analytic shape's unit shape.
import { combine } from '../math/frame';
import { broadcast, length, normalize, scale, Vec3, vec3 } from '../math/vector';
import { PreciseRow, Quadric } from '../records/quadric';
import { Surface } from '../records/surface';
import { intersectModel, mapModel, modelNormal } from './switch.generated';

/** The distance to the first hit beyond 0, in lengths of `direction`. Infinity or NaN if there is none. */
export function quadricDistance(quadric: Quadric, origin: Vec3, direction: Vec3): f64 {
  const rowX = quadric.toLocal.at(0);
  const rowY = quadric.toLocal.at(1);
  const rowZ = quadric.toLocal.at(2);
  const x = rowX.ofVector(origin) + rowX.offset;
  const y = rowY.ofVector(origin) + rowY.offset;
  const z = rowZ.ofVector(origin) + rowZ.offset;
  return intersectModel(quadric, x, y, z, rowX.ofVector(direction), rowY.ofVector(direction), rowZ.ofVector(direction));
}

function localCoordinate(row: PreciseRow, origin: Vec3, direction: Vec3, distance: f64): f32 {
  return (row.ofVector(origin) + row.offset + distance * row.ofVector(direction)) as f32;
}

/** The point of the unit shape that a ray reaches at `distance`. */
export function localHit(quadric: Quadric, origin: Vec3, direction: Vec3, distance: f64): Vec3 {
  const x = localCoordinate(quadric.toLocal.at(0), origin, direction, distance);
  const y = localCoordinate(quadric.toLocal.at(1), origin, direction, distance);
  return vec3(x, y, localCoordinate(quadric.toLocal.at(2), origin, direction, distance));
}

/** Carries a normal of the unit shape by the inverse transpose, without normalising it. */
export function placeNormal(quadric: Quadric, normal: Vec3): Vec3 {
  const rows = quadric.toLocal;
  return combine(rows.at(0).rounded(), rows.at(1).rounded(), rows.at(2).rounded(), normal);
}

/** Placed area for each unit of area at a point of the unit shape. */
export function stretchAt(quadric: Quadric, local: Vec3): f32 {
  return quadric.volume * length(placeNormal(quadric, modelNormal(quadric, local)));
}

/** Fills in all but `position`, `error` and `distance`, for a point of the unit shape. */
export function describeQuadric(quadric: Quadric, local: Vec3, surface: Surface): void {
  const normal = scale(normalize(placeNormal(quadric, modelNormal(quadric, local))), quadric.side);
  surface.normal = normal;
  surface.shadingNormal = normal;
  surface.belongTo(quadric.part, quadric.patch);
  surface.quadric = quadric;
  if (!quadric.part.textured) return;
  surface.color = broadcast(1);
  surface.mesh = null;
  mapModel(quadric, local, surface);
}
