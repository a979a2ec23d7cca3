// The table of particle handlers. Each function returns whether the particle goes on. What a handler borrows is
// released after the event.

import { Bsdf } from '../../records/bsdf';
import { Flight } from '../../records/medium';
import { Surface } from '../../records/surface';
import { noteEmission, StoreHandler, storeMediumEvent, storeSurfaceEvent } from '../photon/store-handler';
import { CameraHandler, chooseLensPoint, showMediumEvent, showSurfaceEvent } from './camera-handler';
import { HandlerKind, Particle, ParticleHandler } from './contract';

export function onEmission(handler: ParticleHandler, particle: Particle): bool {
  switch (handler.kind) {
    case HandlerKind.Camera:
      return chooseLensPoint(changetype<CameraHandler>(handler), particle);
    case HandlerKind.Store:
      return noteEmission(changetype<StoreHandler>(handler), particle);
    default:
      return true;
  }
}

/** Not called where the particle passes straight through. */
export function onSurface(handler: ParticleHandler, particle: Particle, surface: Surface, bsdf: Bsdf): bool {
  switch (handler.kind) {
    case HandlerKind.Camera:
      return showSurfaceEvent(changetype<CameraHandler>(handler), particle, surface, bsdf);
    case HandlerKind.Store:
      return storeSurfaceEvent(changetype<StoreHandler>(handler), particle, surface, bsdf);
    default:
      return true;
  }
}

export function onMedium(handler: ParticleHandler, particle: Particle, flight: Flight): bool {
  switch (handler.kind) {
    case HandlerKind.Camera:
      return showMediumEvent(changetype<CameraHandler>(handler), particle, flight);
    case HandlerKind.Store:
      return storeMediumEvent(changetype<StoreHandler>(handler), particle, flight);
    default:
      return true;
  }
}
