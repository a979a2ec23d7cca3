// Where a ray passes through the shafts of sunlight that a room's portals let in.
import { max, min } from '../math/scalar';
import { broadcast, length, minus, plusScaled, xOf, yOf, zOf } from '../math/vector';
import { borrow, mark, release } from '../memory/scratch';
import { Ray } from '../records/ray';
import { Portal, Room, SkyPeak } from '../records/room';
import { alongBeam } from './portal-beams';

/** A stretch of a ray, by distances along it. It is empty unless `end` is beyond `start`. */
@unmanaged
export class Stretch {
  start: f32;
  end: f32;

  /** Keeps the part where `value` − t·`rate` is above 0. */
  clip(value: f32, rate: f32): void {
    if (rate > 0) this.end = min(this.end, value / rate);
    else if (rate < 0) this.start = max(this.start, value / rate);
    else if (!(value > 0)) this.end = 0;
  }
}

function clipToShaft(stretch: Stretch, ray: Ray, portal: Portal, peak: SkyPeak): void {
  const sun = portal.toLocal(peak.towards);
  const offset = portal.toLocal(minus(portal.center, ray.origin));
  const direction = portal.toLocal(ray.direction);
  const miss = alongBeam(offset, sun);
  const rate = alongBeam(direction, sun);
  const limit = plusScaled(broadcast(peak.spread * length(offset)), portal.halfSize, zOf(sun));
  stretch.clip(zOf(sun), 0);
  stretch.clip(zOf(offset), zOf(direction));
  stretch.clip(xOf(limit) + xOf(miss), xOf(rate));
  stretch.clip(xOf(limit) - xOf(miss), -xOf(rate));
  stretch.clip(yOf(limit) + yOf(miss), yOf(rate));
  stretch.clip(yOf(limit) - yOf(miss), -yOf(rate));
}

/** Sets the stretch from the first shaft that the ray enters to the last that it leaves. */
export function findShafts(room: Room, ray: Ray, whole: Stretch): void {
  const scratch = mark();
  const part = borrow<Stretch>();
  whole.start = ray.tMax;
  whole.end = 0;
  for (let peak = 0; peak < room.peakCount; peak++) {
    for (let index = 0; index < room.portals.count; index++) {
      part.start = 0;
      part.end = ray.tMax;
      clipToShaft(part, ray, room.portals.all.at(index), room.peaks.at(peak));
      if (!(part.end > part.start)) continue;
      whole.start = min(whole.start, part.start);
      whole.end = max(whole.end, part.end);
    }
  }
  release(scratch);
}
