// What all infinitely distant lights share.
import { around } from '../math/frame';
import { ALMOST_ONE, INV_PI, lerp, min } from '../math/scalar';
import { broadcast, dot, minus, negate, plus, plusScaled, Spectrum, scale, Vec3 } from '../math/vector';
import { squareToDisk } from '../math/warp';
import { EmissionSample, LightSample } from '../records/light';
import { view } from '../records/view';
import { world } from '../records/world';
import { beamStart } from './beam-start';
import { areaInBeam, pointOnPortals, portalsOnLine } from './portal-beams';
import { centerOf, chooseTarget, mixtureBeamPdf, radiusOf, remapUniform } from './targets';

export function setDistantSample(towards: Vec3, radiance: Spectrum, pdf: f32, sample: LightSample): bool {
  sample.direction = towards;
  sample.normal = broadcast(0);
  sample.radiance = radiance;
  sample.distance = Infinity;
  sample.pdf = pdf;
  return pdf > 0;
}

/** Per area across a beam that just covers the world's sphere, for the ray through `point`. */
export function beamPdf(point: Vec3, direction: Vec3): f32 {
  const pdf = mixtureBeamPdf(world.lights.beamMixture, point, direction, INV_PI / (world.radius * world.radius));
  const room = view.room;
  const towards = negate(direction);
  const area: f32 = room ? areaInBeam(room.portals, towards) : 0;
  if (!room || area === 0) return pdf;
  return lerp(pdf, (portalsOnLine(room.portals, point, towards) as f32) / area, room.beamPmf);
}

/** How far from the world's centre a beam starts, in radii: clear of a shape that touches the sphere. */
const BEAM_START: f32 = 1.01;

/** A point of the beam's cross-section through the world's centre; in a focused world, through the chosen target's. */
function pointInWholeBeam(direction: Vec3, u: f32, v: f32): Vec3 {
  const mixture = world.lights.beamMixture;
  const index = chooseTarget(mixture, u);
  const inDisk = around(direction, squareToDisk(remapUniform(mixture, index, u), v));
  if (!mixture || index < 0) return plusScaled(world.center, inDisk, world.radius);
  const target = mixture.targets.at(index);
  if (world.isFocused) return plusScaled(centerOf(target), inDisk, radiusOf(target));
  const toTarget = minus(centerOf(target), world.center);
  const offset = plusScaled(plusScaled(toTarget, direction, -dot(toTarget, direction)), inDisk, radiusOf(target));
  return plus(world.center, offset);
}

/** The same, but in a room most are in line with a portal. */
function pointInBeam(direction: Vec3, u: f32, v: f32): Vec3 {
  const room = view.room;
  if (!room || areaInBeam(room.portals, direction) === 0) return pointInWholeBeam(direction, u, v);
  const share = room.beamPmf;
  if (u >= share) return pointInWholeBeam(direction, min(ALMOST_ONE, (u - share) / (1 - share)), v);
  const point = pointOnPortals(room.portals, direction, u / share, v);
  return world.isFocused ? point : plusScaled(point, direction, dot(minus(world.center, point), direction));
}

/** Starts a light path against the direction that `arrival` chose, at the point (u, v) of the beam. */
export function emitAlongBeam(arrival: LightSample, u: f32, v: f32, sample: EmissionSample): void {
  const across = pointInBeam(arrival.direction, u, v);
  const outside = plusScaled(across, arrival.direction, (world.isFocused ? 2 * BEAM_START : BEAM_START) * world.radius);
  sample.origin = beamStart(across, arrival.direction, outside);
  sample.direction = negate(arrival.direction);
  sample.normal = broadcast(0);
  sample.positionPdf = beamPdf(across, sample.direction);
  sample.directionPdf = arrival.pdf;
  sample.weight = scale(arrival.radiance, 1 / (sample.positionPdf * arrival.pdf));
}
