import type { Packing } from '../../../../runtime/packing.js';
import { findPortals, missedBy } from './find-portals.js';
import { markedPortals } from './marked-portals.js';
import type { Rectangle } from './rectangle.js';
import type { Surveyor } from './surveyor.js';
import { type Interior, lookAround, walkAbout } from './walks.js';

/** Portals that were found are used only if they miss less than this share of the rays that escape. */
const MAX_MISSED = 0.5;

/** The room's portals, marked and found, and the share of the sky's light that seems to pass none. */
export function surveyPortals(
  surveyor: Surveyor,
  packing: Packing,
): { interior: Interior; portals: readonly Rectangle[]; missed: number; isMarked: boolean } | undefined {
  const marked = markedPortals(surveyor, packing);
  const mayFind = packing.loaded.scene.lights.every((light) => !('findPortals' in light) || light.findPortals);
  if (!mayFind && marked.length === 0) return;
  const { starts, isIndoors } = lookAround(surveyor);
  const inside = isIndoors ? starts : marked.flatMap(({ hits }) => hits);
  if (inside.length === 0) return;
  const interior = walkAbout(surveyor, inside);
  if (interior.spots.length === 0 || !(interior.size > 0)) return;
  const known = marked.map(({ portal }) => portal);
  const portals = [...known, ...(mayFind ? findPortals(surveyor, interior, known) : [])];
  const missed = missedBy(portals, interior).length / Math.max(1, interior.escapes.length);
  if (portals.length === 0 || (missed > MAX_MISSED && known.length === 0)) return;
  // From outside, the camera sees walls and roofs that are behind a portal's plane and yet in the open.
  return {
    interior,
    portals,
    isMarked: known.length > 0,
    missed: isIndoors ? Math.min(missed, MAX_MISSED) : MAX_MISSED,
  };
}
