// The handler of light tracing: it links each scattering event to the camera, and splats what gets there.

import { linkToCamera } from '../../cameras/camera';
import { reachesWindow, splatFilm } from '../../film/splat';
import { evaluateBsdf } from '../../materials/bsdf';
import { broadcast, isBlack, negate, Spectrum, scale, times, Vec3, xOf, yOf } from '../../math/vector';
import { evaluatePhase } from '../../media/phase';
import { borrow } from '../../memory/scratch';
import { Bsdf, BsdfValue, Lobe, TransportMode } from '../../records/bsdf';
import { CameraLink } from '../../records/camera';
import { Transport } from '../../records/integrator';
import { Flight, Medium } from '../../records/medium';
import { Surface } from '../../records/surface';
import { view } from '../../records/view';
import { draw } from '../../sampling/sampler';
import { leavingPoint } from '../../shapes/spawn';
import { ShadowRay, visibility } from '../../transport/visibility';
import { mediumBeyond } from '../../transport/walk';
import { Counter, count } from '../../work/counters';
import { Particle, ParticleHandler } from './contract';
import { windowPixels } from './numbering';

@unmanaged
export class CameraHandler extends ParticleHandler {
  settings: Transport;
  /** The point of the lens that sees the current particle. */
  lensU: f32;
  lensV: f32;
}

export function chooseLensPoint(handler: CameraHandler, particle: Particle): bool {
  const u = draw(particle.sampler);
  handler.lensU = xOf(u);
  handler.lensV = yOf(u);
  return true;
}

/** Whether a pixel of the window looks towards `point`, through the point (u, v) of the lens. */
export function isInView(point: Vec3, u: f32, v: f32, link: CameraLink): bool {
  return linkToCamera(view.camera, point, u, v, link) && reachesWindow(link.filmX, link.filmY);
}

/** `value` is the event's, for the direction of the link. */
function show(
  settings: Transport,
  particle: Particle,
  link: CameraLink,
  value: Spectrum,
  origin: Vec3,
  medium: Medium | null,
): void {
  const shadow = borrow<ShadowRay>();
  const allowed = settings.countCrossings ? settings.maxDepth - particle.segments - 1 : i32.MAX_VALUE;
  shadow.aimAt(origin, link.target);
  shadow.medium = medium;
  shadow.crossingsLeft = allowed;
  const passed = visibility(shadow);
  const crossings = settings.countCrossings ? allowed - shadow.crossingsLeft : 0;
  if (isBlack(passed) || particle.segments + 1 + crossings < settings.minDepth) return;
  if (shadow.medium !== view.camera.medium) count(Counter.StrayLightPaths, 1);
  const importance = (link.pdf * link.weight) / (windowPixels() as f32);
  splatFilm(link.filmX, link.filmY, scale(times(times(particle.flux(), value), passed), importance), 0);
}

export function showSurfaceEvent(handler: CameraHandler, particle: Particle, surface: Surface, bsdf: Bsdf): bool {
  if ((bsdf.lobes & (Lobe.Diffuse | Lobe.Glossy)) === 0) return true;
  const link = borrow<CameraLink>();
  if (!isInView(surface.position, handler.lensU, handler.lensV, link)) return true;
  const scattering = borrow<BsdfValue>();
  evaluateBsdf(bsdf, negate(particle.direction), link.direction, TransportMode.Importance, scattering);
  if (isBlack(scattering.value)) return true;
  const medium = mediumBeyond(surface, link.direction, particle.medium);
  show(handler.settings, particle, link, scattering.value, leavingPoint(surface, link.direction), medium);
  return true;
}

export function showMediumEvent(handler: CameraHandler, particle: Particle, flight: Flight): bool {
  const link = borrow<CameraLink>();
  if (!isInView(flight.position, handler.lensU, handler.lensV, link)) return true;
  const phase = evaluatePhase(flight.phase, flight.g, negate(particle.direction), link.direction);
  show(handler.settings, particle, link, broadcast(phase), flight.position, particle.medium);
  return true;
}
