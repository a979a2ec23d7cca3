// The unit that traces particles from the lights and returns the photons that they leave.

import { minInt, square } from '../../math/scalar';
import { broadcast, isBlack, isFiniteVector, over, plus, Spectrum, scale } from '../../math/vector';
import { scatteringAt } from '../../media/medium';
import { borrow, mark, release } from '../../memory/scratch';
import { Lobe } from '../../records/bsdf';
import { Interaction } from '../../records/interaction';
import { Medium } from '../../records/medium';
import { Sampler } from '../../records/sampler';
import { shouldStop, task } from '../../records/task';
import { view } from '../../records/view';
import { Arrival } from '../../records/walk';
import { borrowSampler, drawOne, StreamUse } from '../../sampling/sampler';
import { useTimeOfPass } from '../../sampling/time';
import { leavingPoint } from '../../shapes/spawn';
import { advanceFromLight } from '../../transport/light-walk';
import { receivesLight } from '../../transport/scattering';
import { step } from '../../transport/step';
import { Counter, count } from '../../work/counters';
import { Channel, emit } from '../../work/output';
import { startParticle } from '../particles/numbering';
import { Particle } from '../particles/particle';
import { isCompact } from './compact';
import { PhotonTracer } from './contract';
import { MAX_PHOTON_SEGMENTS, Photon, PhotonKind } from './record';
import { PhotonRun, Shooting } from './runs';

/** The `PhotonKind` that the particle would leave at this vertex; 0 if it can leave none. */
function kindAt(particle: Particle, vertex: Interaction, isSharp: bool): i32 {
  const isDirect = particle.lastLobe === Lobe.None;
  if (vertex.kind === Arrival.InMedium) return isDirect ? 0 : isSharp ? PhotonKind.SharpVolume : PhotonKind.Volume;
  // Light that has just come out of a body left its photon where it went in.
  if (!receivesLight(vertex) || (particle.lastLobe & Lobe.Subsurface) !== 0) return 0;
  if (isDirect) return PhotonKind.Direct;
  if ((particle.lastLobe & Lobe.Specular) === 0) return PhotonKind.Indirect;
  return isSharp ? PhotonKind.SharpCaustic : PhotonKind.Caustic;
}

function powerAt(particle: Particle, vertex: Interaction): Spectrum {
  if (vertex.kind === Arrival.AtSurface) return particle.flux();
  const scattering = scatteringAt(changetype<Medium>(vertex.medium), vertex.position);
  return v128.and(over(particle.flux(), scattering), f32x4.gt(scattering, broadcast(0)));
}

function storePhoton(
  particle: Particle,
  index: i32,
  vertex: Interaction,
  kind: i32,
  power: Spectrum,
  run: PhotonRun | null,
): void {
  if (isBlack(power)) return;
  const position = leavingPoint(vertex, vertex.wo);
  if (!isFiniteVector(plus(power, plus(position, vertex.wo)))) {
    count(Counter.DroppedSamples, 1);
    return;
  }
  const photon = run ? changetype<Photon>(run.add()) : emit<Photon>(Channel.Payload);
  photon.setPosition(position);
  photon.setDirection(vertex.wo);
  if (vertex.medium) photon.noteMedium();
  if (vertex.wavelength > 0 && particle.sampler.sharedWavelength > 0) photon.noteWavelength();
  photon.setPower(power, particle.light);
  photon.particle = index as u16;
  photon.segments = minInt(particle.segments, MAX_PHOTON_SEGMENTS) as u8;
  photon.setKind(kind, particle.passage);
  count(kind < PhotonKind.Volume ? Counter.SurfacePhotons : Counter.VolumePhotons, 1);
}

/** Traces particle `index` of the unit, and stores its photons of these `PhotonKind`s. */
function shootParticle(settings: PhotonTracer, kinds: i32, index: i32, sampler: Sampler, run: PhotonRun | null): void {
  const particle = borrow<Particle>();
  const vertex = borrow<Interaction>();
  if (!particle.emit(settings, minInt(settings.lightDepth + 1, settings.maxDepth), sampler)) return;
  const fromCompactLight = isCompact(particle.light, particle.origin, particle.direction);
  const wantsOnlySharp = (kinds & ~(PhotonKind.SharpCaustic | PhotonKind.SharpVolume)) === 0;
  let candidates: f32 = 0;
  let alive = advanceFromLight<Particle>(particle, particle.light, vertex);
  for (; alive; alive = step<Particle>(particle, vertex, vertex)) {
    const isSharp = fromCompactLight && particle.onlySpecular;
    if (wantsOnlySharp && !isSharp) return;
    const kind = kindAt(particle, vertex, isSharp);
    if ((kinds & kind) === 0) continue;
    // The probabilities below 1 sum to `fullPhotons`, which bounds memory even in a room that absorbs nothing.
    const probability = square(settings.fullPhotons / ++candidates);
    if (probability >= 1) storePhoton(particle, index, vertex, kind, powerAt(particle, vertex), run);
    else if (drawOne(sampler) < probability)
      storePhoton(particle, index, vertex, kind, scale(powerAt(particle, vertex), 1 / probability), run);
  }
}

/**
 * The input is a `Shooting`. The payload is the `Photon`s, in runs or, without a `run`, as they come. `sharedWavelength` is
 * as in `Sampler`.
 */
export function shootPhotons(settings: PhotonTracer, sharedWavelength: f32, run: PhotonRun | null): void {
  const sampler = borrowSampler(view.sampler);
  sampler.sharedWavelength = sharedWavelength;
  useTimeOfPass(task.firstPass);
  const start = mark();
  for (let index = 0; index < task.count && !shouldStop(); index++) {
    startParticle(sampler, StreamUse.Particle, task.firstPass, settings.particles, task.first + index);
    shootParticle(settings, changetype<Shooting>(task.input).kinds, index, sampler, run);
    release(start);
  }
  if (run) run.flush();
  count(Counter.ShotParticles, task.count as f64);
}
