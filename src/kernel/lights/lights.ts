// The lights, as a point sees them. In every `u`, x and y place a point or a direction, and z chooses the light.
// A receiver's `normal` is as in contract.ts.
import { broadcast, isBlack, Spectrum, Vec3, xOf, yOf } from '../math/vector';
import { borrow, mark, release } from '../memory/scratch';
import { LightKind } from '../records/kinds.generated';
import { Light, LightSample, LightTrait } from '../records/light';
import { Surface } from '../records/surface';
import { view } from '../records/view';
import { lightAt, world } from '../records/world';
import { chooseLight, lightPmf } from './choice';
import { pastCover } from './covered';
import { sumOfTerms } from './emission-terms';
import { AreaLight, areaPdf, areaRadiance } from './models/area';
import { locateOnPatch } from './patch-map';
import { nearbyFactor, RoomSample, sampleInRoom, skyPdfInRoom } from './room-choice';
import { modelSkyPdf, modelSkyRadiance, sampleModel } from './switch.generated';

export function skyAt(index: i32): Light {
  return lightAt(world.lights.skyIds.get(index));
}

/** Chooses a light and a point on it. False if that gives no light. */
export function sampleLight(point: Vec3, normal: Vec3, u: v128, sample: LightSample): bool {
  const room = view.room;
  if (room) {
    const start = mark();
    const outcome = sampleInRoom(room, point, normal, u, sample);
    release(start);
    if (outcome !== RoomSample.Outdoors)
      return outcome === RoomSample.Found && sample.pdf > 0 && !isBlack(sample.radiance);
  }
  const pmf = chooseLight(point, normal, u, sample);
  if (pmf === 0 || !sampleModel(sample.light, point, normal, xOf(u), yOf(u), false, sample)) return false;
  sample.pdf *= pmf;
  return sample.pdf > 0 && !isBlack(sample.radiance);
}

/** A point on one given light, for use without MIS. There is no choice in its pdf. */
export function sampleOneLight(light: Light, point: Vec3, u: v128, sample: LightSample): bool {
  sample.light = light;
  return sampleModel(light, point, broadcast(0), xOf(u), yOf(u), true, sample) && !isBlack(sample.radiance);
}

/** What a surface gives off towards `wo`. */
export function emittedRadiance(surface: Surface, wo: Vec3): Spectrum {
  return surface.light ? areaRadiance(changetype<AreaLight>(surface.light), surface, wo) : broadcast(0);
}

/** What the camera sees of that directly. */
export function visibleRadiance(surface: Surface, wo: Vec3): Spectrum {
  return surface.light ? sumOfTerms(changetype<AreaLight>(surface.light).emission, surface, wo, true) : broadcast(0);
}

/**
 * `emittedRadiance`, or `visibleRadiance` if `toCamera`, where there is no `Surface` at hand: for a point that is known
 * to emit `known` in some direction. The light must not be `Hidden` from that camera, and must have a pdf above 0 for `wo`.
 */
export function turnedRadiance(light: Light, position: Vec3, known: Spectrum, wo: Vec3, toCamera: bool): Spectrum {
  const area = changetype<AreaLight>(light);
  if (!area.isLayered && area.patch.part.clearance === 0) return known;
  const start = mark();
  const surface = borrow<Surface>();
  locateOnPatch(area.patchNow(), position, surface);
  const radiance = pastCover(sumOfTerms(area.emission, surface, wo, toCamera), surface, wo);
  release(start);
  return radiance;
}

/** The probability that `sampleLight` chooses this light, which is not distant. */
function nearbyPmf(light: Light, point: Vec3, normal: Vec3): f32 {
  const room = view.room;
  const pmf = lightPmf(light, point, normal);
  return room ? pmf * nearbyFactor(room, point, normal) : pmf;
}

/** The pdf, per solid angle, with which `sampleLight` gives this point of an emitting surface. */
export function lightPdf(point: Vec3, normal: Vec3, surface: Surface): f32 {
  const light = surface.light;
  if (!light) return 0;
  const pmf = nearbyPmf(light, point, normal);
  return pmf > 0 ? pmf * areaPdf(changetype<AreaLight>(light), point, surface) : 0;
}

/** What a ray sees that leaves the scene along `direction`. */
export function skyRadiance(sky: Light, direction: Vec3): Spectrum {
  return modelSkyRadiance(sky, direction);
}

/** The pdf, per solid angle, with which `sampleLight` gives this direction of this sky. */
export function skyPdf(sky: Light, point: Vec3, normal: Vec3, direction: Vec3): f32 {
  const room = view.room;
  const ownPdf = modelSkyPdf(sky, normal, direction, false);
  return room ? skyPdfInRoom(room, sky, point, normal, direction, ownPdf) : sky.directPmf * ownPdf;
}

/**
 * `LightSample.pdf` for a light of any kind, where there is no `Surface` at hand: for a light path that began at
 * `lightPosition`, with `lightNormal`. `direction` is from `point` towards the light.
 */
export function directPdf(
  light: Light,
  point: Vec3,
  normal: Vec3,
  lightPosition: Vec3,
  lightNormal: Vec3,
  direction: Vec3,
): f32 {
  if (light.traits & LightTrait.Distant) return skyPdf(light, point, normal, direction);
  if (light.kind !== LightKind.Area) return nearbyPmf(light, point, normal);
  const start = mark();
  const surface = borrow<Surface>();
  surface.position = lightPosition;
  surface.normal = lightNormal;
  surface.light = light;
  const pdf = lightPdf(point, normal, surface);
  release(start);
  return pdf;
}
