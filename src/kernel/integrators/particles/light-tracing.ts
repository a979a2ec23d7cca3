// Light tracing (Dutré et al. 1993). No particle can be linked to the camera from a mirror or from glass, so a ray from
// the camera finds what it sees in those, and the emitters and skies that it sees directly.
import { broadcast, Spectrum } from '../../math/vector';
import { borrow } from '../../memory/scratch';
import { CameraSample } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { borrowSampler } from '../../sampling/sampler';
import { PathTracer, tracePath } from '../path/path';
import { CameraHandler } from './camera-handler';
import { HandlerKind } from './contract';
import { startParticleOf } from './numbering';
import { shootParticle } from './shoot';

/** Splats one particle, and returns the forward pass's radiance. `settings.specularFirst` must be set. */
export function traceLight(settings: PathTracer, sample: CameraSample, sampler: Sampler): Spectrum {
  const handler = borrow<CameraHandler>();
  handler.kind = HandlerKind.Camera;
  handler.settings = settings;
  const particleSampler = borrowSampler(sampler);
  startParticleOf(particleSampler, sample, sampler.index);
  shootParticle(handler, settings, settings.maxDepth - 1, particleSampler);
  return sample.weight > 0 ? tracePath(settings, sample, sampler) : broadcast(0);
}
