// Next-event estimation in a room. At each point it divides its samples among the nearby lights, the distant lights' own
// sampling and the directions through portals, by the irradiance that it expects of each.
import { clamp, max, min } from '../math/scalar';
import { dot, isBlack, Vec3, xOf, yOf } from '../math/vector';
import { Slice } from '../memory/arrays';
import { borrow, borrowSlice, mark, release } from '../memory/scratch';
import { Light, LightSample } from '../records/light';
import { Room } from '../records/room';
import { lightAt } from '../records/world';
import { chooseLightBy, fineUniform } from './choice';
import { setDistantSample } from './distant';
import { PortalViews, viewPortals } from './portal';
import { modelSkyPdf, modelSkyRadiance, sampleModel } from './switch.generated';

/** What nearby lights give is known only as a mean over the room, so their share is held between these. */
const MIN_NEARBY_PMF: f32 = 0.15;
const MAX_NEARBY_PMF: f32 = 0.85;
/** A point that has the sun in line with a portal may yet be in a shadow. */
const MAX_PEAK_SHARE: f32 = 0.9;

/** The probabilities at one point. Their sum is below 1 where no portal is in sight, which saves shadow rays. */
@unmanaged
class RoomChoice {
  seen: PortalViews;
  nearbyPmf: f32;
  portalPmf: f32;
  /** By place in `Room.shares`. */
  ownPmf: Slice<f32>;
}

/** Null for a point outdoors. */
function choiceAt(room: Room, point: Vec3, normal: Vec3): RoomChoice | null {
  const seen = viewPortals(room.portals, point, normal);
  if (seen.isOutdoors) return null;
  const ownPmf = borrowSlice<f32>(room.shareCount);
  for (let index = 0; index < room.shareCount; index++) ownPmf.set(index, 0);
  let fromPeaks: f32 = 0;
  for (let index = 0; index < room.peakCount; index++) {
    const peak = room.peaks.at(index);
    const cosine: f32 = isBlack(normal) ? 0.5 : dot(normal, peak.towards) + peak.spread;
    if (!(cosine > 0 && seen.anyAlong(peak.towards, peak.spread))) continue;
    ownPmf.set(peak.share, ownPmf.get(peak.share) + cosine * peak.irradiance);
    fromPeaks += cosine * peak.irradiance;
  }
  const distant = seen.irradiance + fromPeaks;
  const nearby = room.nearbyIrradiance;
  const nearbyPmf: f32 =
    room.nearbyPmf > 0 ? clamp(nearby / max(nearby + distant, 1e-30), MIN_NEARBY_PMF, MAX_NEARBY_PMF) : 0;
  const spare: f32 = (1 - nearbyPmf) * (1 - room.minPmf);
  const peakShare: f32 = seen.irradiance > 0 ? min(fromPeaks / distant, MAX_PEAK_SHARE) : 1;
  const perIrradiance: f32 = fromPeaks > 1e-30 ? (spare * peakShare) / fromPeaks : 0;
  for (let index = 0; index < room.shareCount; index++)
    ownPmf.set(index, (1 - nearbyPmf) * room.shares.at(index).minPmf + perIrradiance * ownPmf.get(index));
  const choice = borrow<RoomChoice>();
  choice.seen = seen;
  choice.nearbyPmf = nearbyPmf;
  choice.portalPmf = spare * (1 - peakShare);
  choice.ownPmf = ownPmf;
  return choice;
}

/** What `sampleInRoom` did. */
export const enum RoomSample {
  None,
  Found,
  /** Nothing, since the point is outdoors. */
  Outdoors,
}

function sampleDistant(
  room: Room,
  choice: RoomChoice,
  point: Vec3,
  normal: Vec3,
  u: v128,
  uniform: f32,
  sample: LightSample,
): bool {
  let rest = uniform;
  for (let index = 0; index < room.shareCount; index++) {
    const share = room.shares.at(index);
    const light = lightAt(share.id);
    const ownPmf = choice.ownPmf.get(index);
    const portalPmf = choice.portalPmf * share.portalPmf;
    sample.light = light;
    if (rest < portalPmf) {
      const portalPdf = choice.seen.sample(xOf(u), yOf(u), rest / portalPmf);
      const direction = choice.seen.direction;
      const pdf = portalPmf * portalPdf + ownPmf * modelSkyPdf(light, normal, direction, false);
      return setDistantSample(direction, modelSkyRadiance(light, direction), pdf, sample);
    }
    rest -= portalPmf;
    if (rest < ownPmf) {
      if (!sampleModel(light, point, normal, xOf(u), yOf(u), false, sample)) return false;
      sample.pdf *= ownPmf;
      if (portalPmf > 0) sample.pdf += portalPmf * choice.seen.pdf(sample.direction);
      return true;
    }
    rest -= ownPmf;
  }
  return false;
}

/** As `sampleLight`, unless the point is outdoors. */
export function sampleInRoom(room: Room, point: Vec3, normal: Vec3, u: v128, sample: LightSample): RoomSample {
  const choice = choiceAt(room, point, normal);
  if (!choice) return RoomSample.Outdoors;
  const uniform = fineUniform(u);
  const fromEnd = (1 - uniform) / (choice.nearbyPmf as f64);
  if (!(fromEnd < 1))
    return sampleDistant(room, choice, point, normal, u, uniform as f32, sample) ? RoomSample.Found : RoomSample.None;
  const pmf = chooseLightBy(point, normal, 1 - fromEnd * (room.nearbyPmf as f64), sample);
  if (pmf === 0 || !sampleModel(sample.light, point, normal, xOf(u), yOf(u), false, sample)) return RoomSample.None;
  sample.pdf *= (pmf * choice.nearbyPmf) / room.nearbyPmf;
  return RoomSample.Found;
}

/** What the room multiplies the probability of choosing any nearby light by. */
export function nearbyFactor(room: Room, point: Vec3, normal: Vec3): f32 {
  const start = mark();
  const choice = choiceAt(room, point, normal);
  const factor: f32 = choice && room.nearbyPmf > 0 ? choice.nearbyPmf / room.nearbyPmf : 1;
  release(start);
  return factor;
}

/** As `skyPdf`, given the pdf of the light's own sampling. */
export function skyPdfInRoom(room: Room, sky: Light, point: Vec3, normal: Vec3, direction: Vec3, ownPdf: f32): f32 {
  const start = mark();
  const choice = choiceAt(room, point, normal);
  let pdf = sky.directPmf * ownPdf;
  for (let index = 0; choice && index < room.shareCount; index++) {
    if (room.shares.at(index).id !== sky.id) continue;
    const portalPmf = choice.portalPmf * room.shares.at(index).portalPmf;
    pdf = choice.ownPmf.get(index) * ownPdf;
    if (portalPmf > 0) pdf += portalPmf * choice.seen.pdf(direction);
  }
  release(start);
  return pdf;
}
