// Directions from a point towards portals.
import { absLanes, greaterThan, selectLanes, sqrtLanes } from '../math/lanes';
import { ALMOST_ONE, min, square } from '../math/scalar';
import {
  broadcast,
  broadcastX,
  broadcastY,
  dot,
  isBlack,
  lengthSquared,
  maxLanes,
  minus,
  normalize,
  over,
  plus,
  plusScaled,
  scale,
  sum,
  times,
  Vec3,
  vec3,
  wOf,
  xOf,
  yOf,
  zOf,
} from '../math/vector';
import { Records } from '../memory/arrays';
import { borrow, borrowRecords } from '../memory/scratch';
import { Portal, PortalList } from '../records/room';
import { MIN_SOLID_ANGLE, NEAR_RADII_SQUARED } from '../shapes/patches';
import { SphericalRectangle } from '../shapes/spherical-rectangle';

/** In radii of a portal. A point this near its plane lies on the wall around it, and sees nothing through it. */
const MIN_DEPTH: f32 = 1e-3;

/** One portal, as a point sees it. */
@unmanaged
class PortalView extends SphericalRectangle {
  /** From the point to the centre, in the portal's frame. Its z is above 0 on the side that takes light. */
  offset: Vec3;
  portal: Portal;
  /** An estimate of what the point gets from it. */
  irradiance: f32;

  isInFront(): bool {
    return zOf(this.offset) > MIN_DEPTH * this.portal.radius;
  }

  /** By a quadrature over its four quarters. Each takes the cosine of its corner, so that none in sight counts as 0. */
  estimateIrradiance(normal: Vec3): f32 {
    const portal = this.portal;
    const offset = this.offset;
    const toCornerX = times(broadcastX(portal.halfSize), f32x4(-1, 1, -1, 1));
    const toCornerY = times(broadcastY(portal.halfSize), f32x4(-1, -1, 1, 1));
    const xs = plusScaled(broadcastX(offset), toCornerX, 0.5);
    const ys = plusScaled(broadcastY(offset), toCornerY, 0.5);
    const depth = zOf(offset);
    const distances2 = plus(plus(times(xs, xs), times(ys, ys)), broadcast(square(depth) + 0.06 * portal.area));
    let heights: v128;
    if (isBlack(normal)) {
      heights = scale(sqrtLanes(distances2), 0.5);
    } else {
      const local = portal.toLocal(normal);
      const rises = plusScaled(scale(toCornerX, xOf(local)), toCornerY, yOf(local));
      heights = maxLanes(broadcast(0), plus(rises, broadcast(dot(local, offset))));
    }
    const table = portal.radiance;
    const isRight = greaterThan(xs, broadcast(0));
    const below = selectLanes(broadcastY(table), broadcastX(table), isRight);
    const above = selectLanes(broadcast(wOf(table)), broadcast(zOf(table)), isRight);
    const radiances = selectLanes(above, below, greaterThan(ys, broadcast(0)));
    const parts = over(times(radiances, heights), times(distances2, distances2));
    return 0.25 * portal.area * depth * (sum(parts) + wOf(parts));
  }

  /** Whether a direction passes through it, or comes within an angle whose tangent is `spread`. */
  isAlong(direction: Vec3, spread: f32): bool {
    const local = this.portal.toLocal(direction);
    if (!(zOf(local) > -spread)) return false;
    // Both sides are multiplied by the direction's z.
    const miss = absLanes(minus(scale(local, zOf(this.offset)), scale(this.offset, zOf(local))));
    const slack: f32 = spread > 0 ? spread * (sqrt<f32>(lengthSquared(this.offset)) + this.portal.radius) : 0;
    const limit = plusScaled(broadcast(slack), this.portal.halfSize, zOf(local));
    return xOf(miss) <= xOf(limit) && yOf(miss) <= yOf(limit);
  }

  /** Whether it is sampled by solid angle, and not by area. If so, this measures that angle. */
  isNear(): bool {
    const half = this.portal.halfSize;
    if (lengthSquared(this.offset) > NEAR_RADII_SQUARED * square(this.portal.radius)) return false;
    const unit: f32 = 1 / zOf(this.offset);
    this.seeAt(scale(minus(this.offset, half), unit), scale(half, 2 * unit));
    return this.solidAngle > MIN_SOLID_ANGLE;
  }

  /** Per solid angle, of a direction that passes through it. */
  pdf(direction: Vec3, isNear: bool): f32 {
    if (isNear) return 1 / this.solidAngle;
    const cosine = dot(direction, this.portal.normal);
    return square(zOf(this.offset)) / (this.portal.area * cosine * cosine * cosine);
  }
}

/** A list of portals, as a point sees it. It samples each in proportion to the irradiance that it expects of it. */
@unmanaged
export class PortalViews {
  /** The last that `sample` gave. */
  direction: Vec3;
  views: Records<PortalView>;
  count: i32;
  irradiance: f32;
  isOutdoors: bool;

  /** Whether a direction passes through any, as in `PortalView.isAlong`. */
  anyAlong(direction: Vec3, spread: f32): bool {
    for (let index = 0; index < this.count; index++) if (this.views.at(index).isAlong(direction, spread)) return true;
    return false;
  }

  /** Per solid angle. `irradiance` must be above 0. */
  pdf(direction: Vec3): f32 {
    return this.pdfWithout(direction, -1);
  }

  private pdfWithout(direction: Vec3, skipped: i32): f32 {
    let pdf: f32 = 0;
    for (let index = 0; index < this.count; index++) {
      const view = this.views.at(index);
      if (index !== skipped && view.irradiance > 0 && view.isAlong(direction, 0))
        pdf += view.irradiance * view.pdf(direction, view.isNear());
    }
    return pdf / this.irradiance;
  }

  /** Sets `direction` and returns its pdf. `choice` picks the portal. `irradiance` must be above 0. */
  sample(u: f32, v: f32, choice: f32): f32 {
    let rest = min(choice, ALMOST_ONE) * this.irradiance;
    let chosen = 0;
    for (let index = 0; index < this.count && rest >= 0; index++) {
      const irradiance = this.views.at(index).irradiance;
      if (irradiance > 0) chosen = index;
      rest -= irradiance;
    }
    const view = this.views.at(chosen);
    const isNear = view.isNear();
    const shares = isNear ? view.sample(u, v) : vec3(u, v, 0);
    const local = plus(view.offset, times(view.portal.halfSize, minus(scale(shares, 2), broadcast(1))));
    const direction = normalize(view.portal.toWorld(local));
    this.direction = direction;
    const pdf = (view.irradiance / this.irradiance) * view.pdf(direction, isNear);
    return this.count > 1 ? pdf + this.pdfWithout(direction, chosen) : pdf;
  }
}

/** Those of the list that the point is in front of. `normal` is as in contract.ts. */
export function viewPortals(list: PortalList, point: Vec3, normal: Vec3): PortalViews {
  const seen = borrow<PortalViews>();
  const views = borrowRecords<PortalView>(list.count);
  let count = 0;
  let irradiance: f32 = 0;
  seen.isOutdoors = false;
  for (let index = 0; index < list.count; index++) {
    const view = views.at(count);
    const portal = list.all.at(index);
    view.portal = portal;
    view.offset = portal.toLocal(minus(portal.center, point));
    if (view.isInFront()) {
      view.irradiance = view.estimateIrradiance(normal);
      irradiance += view.irradiance;
      count++;
    } else if (lengthSquared(view.offset) < portal.outdoorsWithin) {
      if (zOf(view.offset) < -MIN_DEPTH * portal.radius || dot(normal, portal.normal) > 0.5) seen.isOutdoors = true;
    }
  }
  seen.views = views;
  seen.count = count;
  seen.irradiance = irradiance < Infinity ? irradiance : 0;
  return seen;
}
