// The path from the camera that gathers photons. contract.ts says how it shares the light with them.

import { skyAt, skyRadiance } from '../../lights/lights';
import { shade } from '../../materials/bsdf';
import { Random } from '../../math/random';
import { broadcast, negate, plus, Spectrum, Vec3, xOf, yOf } from '../../math/vector';
import { borrow, mark, release } from '../../memory/scratch';
import { Bsdf, Lobe } from '../../records/bsdf';
import { IntegratorKind } from '../../records/integrator';
import { Light } from '../../records/light';
import { Flight, Medium } from '../../records/medium';
import { Ray } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { Surface } from '../../records/surface';
import { Arrival } from '../../records/walk';
import { world } from '../../records/world';
import { draw, drawOne } from '../../sampling/sampler';
import { advance, crosses } from '../../transport/walk';
import { gatherEmission, gatherSky, scatterAtSurface, scatterInMedium, startPath, TracedPath } from '../path/path';
import { isCompact } from './compact';
import { PhotonTracer, photonShare } from './contract';
import { Receiver } from './estimate';
import { estimateFromMap, PhotonMap, PhotonMapper } from './maps';
import { ProgressiveMapper, progressiveInMedium, progressiveOnSurface } from './progressive';

/** What the current segment is for. Each one takes the emission that it meets. */
const enum Errand {
  /** All light. */
  Everything,
  /** No more than that: photons have brought the rest. */
  Emission,
  /** All but the light that a specular lobe sends, which the caustic map has brought. */
  FinalGather,
}

@unmanaged
class GatheringPath extends TracedPath {
  errand: Errand;
  /** Whether a vertex so far has taken the sharp caustics from photons, and then scattered. */
  hasGathered: bool;
  /** The length of the path so far. */
  distance: f32;
  cameraRay: Ray;
  receiver: Receiver;
}

function isProgressive(settings: PhotonTracer): bool {
  return settings.kind === IntegratorKind.Sppm;
}

function hasFinalGather(settings: PhotonTracer): bool {
  return !isProgressive(settings) && changetype<PhotonMapper>(settings).finalGather;
}

/** Whether the path has come through mirrors and glass from a vertex that gathered photons. */
function followsCaustic(path: GatheringPath): bool {
  return path.hasGathered && path.lastPdf === 0;
}

function meetEmitter(path: GatheringPath, surface: Surface, light: Light): void {
  if (followsCaustic(path) && isCompact(light, surface.position, negate(path.walk.direction))) return;
  gatherEmission(path, surface, light);
}

function meetSky(path: GatheringPath): void {
  if (!followsCaustic(path)) {
    gatherSky(path);
    return;
  }
  const direction = path.walk.direction;
  for (let index = 0; index < world.lights.skyCount; index++) {
    const sky = skyAt(index);
    if (!isCompact(sky, broadcast(0), negate(direction))) path.gather(skyRadiance(sky, direction));
  }
}

function receiverAt(path: GatheringPath, position: Vec3, bsdf: Bsdf | null, isLast: bool): Receiver {
  const receiver = path.receiver;
  const u = draw(path.sampler);
  receiver.position = position;
  receiver.wo = negate(path.walk.direction);
  receiver.bsdf = bsdf;
  receiver.medium = path.walk.medium;
  receiver.minSegments = path.settings.minDepth - path.segments;
  receiver.maxSegments = path.settings.maxDepth - path.segments;
  receiver.isLast = isLast;
  receiver.random.seed(reinterpret<u32>(xOf(u)), reinterpret<u32>(yOf(u)));
  return receiver;
}

function photonsOnSurface(path: GatheringPath, settings: PhotonTracer, receiver: Receiver): Spectrum {
  if (isProgressive(settings)) {
    const progressive = changetype<ProgressiveMapper>(settings);
    return progressiveOnSurface(progressive, receiver, path.sampler.index, path.cameraRay, path.distance);
  }
  const mapper = changetype<PhotonMapper>(settings);
  const caustics = estimateFromMap(mapper, PhotonMap.Caustic, receiver);
  return mapper.finalGather ? caustics : plus(caustics, estimateFromMap(mapper, PhotonMap.Surface, receiver));
}

/** After a bounce that was not specular: the path takes on the photons' errand as often as they had the share. */
function chooseErrand(path: GatheringPath, share: f32, afterPhotons: Errand): void {
  path.hasGathered = true;
  path.errand = share >= 1 || (share > 0 && drawOne(path.sampler) < share) ? afterPhotons : Errand.Everything;
}

function gatherAtSurface(path: GatheringPath, settings: PhotonTracer, surface: Surface): bool {
  const bsdf = shade(surface);
  const isFinalGather = path.errand === Errand.FinalGather;
  if (isFinalGather && (bsdf.lobes & Lobe.Diffuse) !== 0) {
    const receiver = receiverAt(path, surface.position, bsdf, true);
    path.gather(estimateFromMap(changetype<PhotonMapper>(settings), PhotonMap.Surface, receiver));
    return false;
  }
  const isLast = path.segments >= settings.cameraDepth;
  if (bsdf.lobes & (Lobe.Diffuse | Lobe.Glossy)) {
    path.gather(photonsOnSurface(path, settings, receiverAt(path, surface.position, bsdf, isLast)));
  }
  if (!scatterAtSurface(path, surface, bsdf, negate(path.walk.direction))) return false;
  if (path.lastPdf === 0) return !isFinalGather && !isLast;
  const share: f32 = isLast ? 1 : photonShare(path.lastPdf);
  chooseErrand(path, share, hasFinalGather(settings) ? Errand.FinalGather : Errand.Emission);
  return true;
}

/** Estimates in a volume are dim near its bounds, so only plain photon mapping takes more than caustics from them. */
function gatherInMedium(path: GatheringPath, settings: PhotonTracer, flight: Flight): bool {
  const receiver = receiverAt(path, flight.position, null, false);
  if (isProgressive(settings)) {
    const medium = changetype<Medium>(path.walk.medium);
    path.gather(progressiveInMedium(changetype<ProgressiveMapper>(settings), receiver, path.sampler.index, medium));
  } else {
    path.gather(estimateFromMap(changetype<PhotonMapper>(settings), PhotonMap.Volume, receiver));
  }
  if (!scatterInMedium(path, flight)) return false;
  let share: f32 = isProgressive(settings) || hasFinalGather(settings) ? 0 : photonShare(path.lastPdf);
  if (path.segments >= settings.cameraDepth) share = 1;
  chooseErrand(path, share, Errand.Emission);
  return true;
}

/** Follows the current segment and deals with its end. Returns whether the path goes on. */
function extend(path: GatheringPath, settings: PhotonTracer, surface: Surface, flight: Flight): bool {
  const arrival = advance(path.walk, path.sampler, surface, flight);
  const counts = path.segments >= settings.minDepth;
  if (arrival === Arrival.Escaped && counts) meetSky(path);
  if (arrival === Arrival.Escaped || arrival === Arrival.Absorbed) return false;
  if (arrival === Arrival.AtSurface) {
    const light = surface.light;
    path.distance += surface.distance;
    if (light && counts) meetEmitter(path, surface, light);
    if (crosses(path.walk, surface, path.sampler)) return !settings.countCrossings || path.segments++ < path.limit;
  }
  if (path.errand === Errand.Emission || path.segments >= path.limit) return false;
  const goesOn =
    arrival === Arrival.AtSurface ? gatherAtSurface(path, settings, surface) : gatherInMedium(path, settings, flight);
  path.scattered = true;
  path.segments++;
  return goesOn;
}

/** The radiance that arrives back along a ray from the camera. `settings.lightSampling` must be set. */
export function gatherPhotons(settings: PhotonTracer, ray: Ray, sampler: Sampler): Spectrum {
  if (settings.maxDepth === 0 || settings.cameraDepth === 0) return broadcast(0);
  const start = mark();
  const path = borrow<GatheringPath>();
  const receiver = borrow<Receiver>();
  receiver.surface = borrow<Surface>();
  receiver.flight = borrow<Flight>();
  receiver.random = borrow<Random>();
  startPath(path, settings, ray, sampler);
  path.errand = Errand.Everything;
  path.hasGathered = false;
  path.distance = 0;
  path.cameraRay = ray;
  path.receiver = receiver;
  const vertexStart = mark();
  while (extend(path, settings, receiver.surface, receiver.flight)) release(vertexStart);
  release(start);
  return path.radiance;
}
