// The one walk from the lights that light tracing and the photon maps share.
import { sampleBsdf, shade } from '../../materials/bsdf';
import { isBlack, negate, times, wOf, xOf, yOf } from '../../math/vector';
import { samplePhase } from '../../media/phase';
import { borrow, mark, release } from '../../memory/scratch';
import { BsdfSample, Lobe, TransportMode } from '../../records/bsdf';
import { Transport } from '../../records/integrator';
import { EmissionSample, Light } from '../../records/light';
import { Flight } from '../../records/medium';
import { Sampler } from '../../records/sampler';
import { Surface } from '../../records/surface';
import { Arrival } from '../../records/walk';
import { draw } from '../../sampling/sampler';
import { advance, agreesOnMedium, crosses, leaveMedium, leaveSurface, survives } from '../../transport/walk';
import { Counter, count } from '../../work/counters';
import { Particle, ParticleHandler } from './contract';
import { onEmission, onMedium, onSurface } from './handlers';
import { drawEmission } from './numbering';

function emit(particle: Particle, sampler: Sampler): bool {
  const emission = borrow<EmissionSample>();
  if (!drawEmission(sampler, emission) || isBlack(emission.weight)) return false;
  particle.start(emission.origin, emission.direction, Infinity, emission.medium);
  particle.emitted = emission.weight;
  particle.light = changetype<Light>(emission.light);
  particle.sampler = sampler;
  particle.segments = 1;
  particle.bounces = 0;
  particle.specularBounces = 0;
  particle.afterSpecular = false;
  return true;
}

/** Counts a scattering, and plays roulette by `u`. */
function goesOn(particle: Particle, settings: Transport, specular: bool, u: f32): bool {
  particle.bounces++;
  particle.specularBounces += specular ? 1 : 0;
  particle.afterSpecular = specular;
  return survives(particle, settings, particle.segments++, u);
}

function meetSurface(
  handler: ParticleHandler,
  particle: Particle,
  settings: Transport,
  limit: i32,
  surface: Surface,
): bool {
  if (!agreesOnMedium(surface, particle.direction, particle.medium)) count(Counter.StrayLightPaths, 1);
  if (crosses(particle, surface, particle.sampler)) return !settings.countCrossings || particle.segments++ < limit;
  const bsdf = shade(surface);
  if (!onSurface(handler, particle, surface, bsdf) || particle.segments >= limit) return false;
  const u = draw(particle.sampler);
  const bounce = borrow<BsdfSample>();
  if (!sampleBsdf(bsdf, negate(particle.direction), TransportMode.Importance, u, bounce)) return false;
  particle.throughput = times(particle.throughput, bounce.weight);
  leaveSurface(particle, surface, bounce.wi);
  return goesOn(particle, settings, (bounce.lobe & Lobe.Specular) !== 0, wOf(u));
}

function meetMedium(
  handler: ParticleHandler,
  particle: Particle,
  settings: Transport,
  limit: i32,
  flight: Flight,
): bool {
  if (!onMedium(handler, particle, flight) || particle.segments >= limit) return false;
  const u = draw(particle.sampler);
  leaveMedium(particle, flight, samplePhase(flight.phase, flight.g, negate(particle.direction), xOf(u), yOf(u)));
  return goesOn(particle, settings, false, wOf(u));
}

/** Follows one particle for at most `limit` segments. Of `settings`, it reads the roulette and `countCrossings`. */
export function shootParticle(handler: ParticleHandler, settings: Transport, limit: i32, sampler: Sampler): void {
  const start = mark();
  const particle = borrow<Particle>();
  const surface = borrow<Surface>();
  const flight = borrow<Flight>();
  const eventStart = mark();
  let alive = limit > 0 && emit(particle, sampler) && onEmission(handler, particle);
  while (alive) {
    release(eventStart);
    const arrival = advance(particle, sampler, surface, flight);
    if (arrival === Arrival.AtSurface) alive = meetSurface(handler, particle, settings, limit, surface);
    else alive = arrival === Arrival.InMedium && meetMedium(handler, particle, settings, limit, flight);
  }
  release(start);
}
