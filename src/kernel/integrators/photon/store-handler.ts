// The particle handler that leaves photons, as a unit's payload.

import { minInt, square } from '../../math/scalar';
import { broadcast, isBlack, isFiniteVector, negate, over, plus, Spectrum, scale, Vec3 } from '../../math/vector';
import { scatteringAt } from '../../media/medium';
import { Bsdf, Lobe } from '../../records/bsdf';
import { Flight, Medium } from '../../records/medium';
import { Surface } from '../../records/surface';
import { drawOne } from '../../sampling/sampler';
import { leavingPoint } from '../../shapes/spawn';
import { Counter, count } from '../../work/counters';
import { Channel, emit } from '../../work/output';
import { Particle, ParticleHandler } from '../particles/contract';
import { isCompact } from './compact';
import { MAX_PHOTON_SEGMENTS, Photon, PhotonKind } from './photon';

@unmanaged
export class StoreHandler extends ParticleHandler {
  /** The `PhotonKind`s to keep. */
  kinds: i32;
  /** As in `PhotonTracer`. */
  fullPhotons: f32;
  // Of the current particle: its place in the unit, its chances so far to leave a photon, and its light.
  particle: i32;
  events: f32;
  fromCompactLight: bool;
}

export function noteEmission(handler: StoreHandler, particle: Particle): bool {
  handler.events = 0;
  handler.fromCompactLight = isCompact(particle.light, particle.origin, particle.direction);
  return true;
}

function isSharp(handler: StoreHandler, particle: Particle): bool {
  return handler.fromCompactLight && particle.bounces === particle.specularBounces;
}

function leavePhoton(handler: StoreHandler, particle: Particle, kind: PhotonKind, place: Vec3, flux: Spectrum): void {
  let power = flux;
  // The chances sum to `fullPhotons`, which bounds memory even in a room that absorbs nothing.
  if (++handler.events > handler.fullPhotons) {
    const chance = square(handler.fullPhotons / handler.events);
    if (drawOne(particle.sampler) >= chance) return;
    power = scale(power, 1 / chance);
  }
  if (isBlack(power)) return;
  if (!isFiniteVector(plus(power, plus(place, particle.direction)))) {
    count(Counter.DroppedSamples, 1);
    return;
  }
  const photon = emit<Photon>(Channel.Payload);
  photon.setPosition(place);
  photon.setDirection(negate(particle.direction));
  if (particle.medium) photon.noteMedium();
  photon.setPower(power);
  photon.particle = handler.particle as u16;
  photon.segments = minInt(particle.segments, MAX_PHOTON_SEGMENTS) as u8;
  photon.kind = kind as u8;
  count(kind < PhotonKind.Volume ? Counter.SurfacePhotons : Counter.VolumePhotons, 1);
}

function surfaceKind(handler: StoreHandler, particle: Particle): PhotonKind {
  if (particle.bounces === 0) return PhotonKind.Direct;
  if (!particle.afterSpecular) return PhotonKind.Indirect;
  return isSharp(handler, particle) ? PhotonKind.SharpCaustic : PhotonKind.Caustic;
}

/** Whether a later event could still leave a photon that is wanted. */
function isWorthFollowing(handler: StoreHandler, particle: Particle): bool {
  return (handler.kinds & ~(PhotonKind.SharpCaustic | PhotonKind.SharpVolume)) !== 0 || isSharp(handler, particle);
}

export function storeSurfaceEvent(handler: StoreHandler, particle: Particle, surface: Surface, bsdf: Bsdf): bool {
  const kind = surfaceKind(handler, particle);
  if ((handler.kinds & kind) !== 0 && (bsdf.lobes & (Lobe.Diffuse | Lobe.Glossy)) !== 0) {
    leavePhoton(handler, particle, kind, leavingPoint(surface, negate(particle.direction)), particle.flux());
  }
  return isWorthFollowing(handler, particle);
}

export function storeMediumEvent(handler: StoreHandler, particle: Particle, flight: Flight): bool {
  const kind = isSharp(handler, particle) ? PhotonKind.SharpVolume : PhotonKind.Volume;
  if ((handler.kinds & kind) !== 0 && particle.bounces > 0) {
    const scattering = scatteringAt(changetype<Medium>(particle.medium), flight.position);
    const power = v128.and(over(particle.flux(), scattering), f32x4.gt(scattering, broadcast(0)));
    leavePhoton(handler, particle, kind, flight.position, power);
  }
  return isWorthFollowing(handler, particle);
}
