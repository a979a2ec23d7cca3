// The table of particle handlers. Each function returns whether the particle goes on. What a handler borrows is
// released after the event.
import { Bsdf } from '../../bsdfs/contract';
import { Flight } from '../../media/contract';
import { Surface } from '../../shapes/surface';
import { CameraHandler, chooseLensPoint, showMediumEvent, showSurfaceEvent } from './camera-handler';
import { HandlerKind, Particle, ParticleHandler } from './contract';

export function onEmission(handler: ParticleHandler, particle: Particle): bool {
  switch (handler.kind) {
    case HandlerKind.Camera:
      return chooseLensPoint(changetype<CameraHandler>(handler), particle);
    default:
      return true;
  }
}

/** Not called where the particle passes straight through. */
export function onSurface(handler: ParticleHandler, particle: Particle, surface: Surface, bsdf: Bsdf): bool {
  switch (handler.kind) {
    case HandlerKind.Camera:
      return showSurfaceEvent(changetype<CameraHandler>(handler), particle, surface, bsdf);
    default:
      return true;
  }
}

export function onMedium(handler: ParticleHandler, particle: Particle, flight: Flight): bool {
  switch (handler.kind) {
    case HandlerKind.Camera:
      return showMediumEvent(changetype<CameraHandler>(handler), particle, flight);
    default:
      return true;
  }
}
