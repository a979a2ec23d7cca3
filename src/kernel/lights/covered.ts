// A ray sees only one of two faces back to back, so a point that is chosen on a light must not shine where a ray would
// see the other.
import { findFaceFrom } from '../accel/trace';
import { crossingTransmittance } from '../materials/bsdf';
import { broadcast, dot, facing, isBlack, Spectrum, times, Vec3 } from '../math/vector';
import { borrow, mark, release } from '../memory/scratch';
import { Backing, Surface } from '../records/surface';

function uncoveredShare(surface: Surface, wo: Vec3): Spectrum {
  const start = mark();
  const shown = borrow<Surface>();
  let share = broadcast(1);
  if (findFaceFrom(surface.position, facing(surface.normal, wo), shown) && dot(shown.normal, surface.normal) < 0) {
    share = shown.backing === Backing.NextLayer ? crossingTransmittance(shown, wo) : broadcast(0);
  }
  release(start);
  return share;
}

/** What is left of the `radiance` that a chosen point emits towards `wo`, once it is past any face that covers it. */
export function pastCover(radiance: Spectrum, surface: Surface, wo: Vec3): Spectrum {
  return surface.part.clearance === 0 || isBlack(radiance) ? radiance : times(radiance, uncoveredShare(surface, wo));
}
