import { contribute } from '../../film/contribute';
import { shade } from '../../materials/bsdf';
import { broadcast, facing, plus, scale } from '../../math/vector';
import { Lobe } from '../../records/bsdf';
import { Integrator } from '../../records/integrator';
import { CameraSample } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { firstSurface } from '../../transport/surface-walk';

@unmanaged
export class NormalColors extends Integrator {
  absolute: bool;
}

export function traceNormals(settings: NormalColors, sample: CameraSample, sampler: Sampler): void {
  const surface = firstSurface(sample, sampler);
  if (!surface) return;
  const normal = facing(shade(surface).normal, surface.normal);
  contribute(sample, settings.absolute ? f32x4.abs(normal) : scale(plus(normal, broadcast(1)), 0.5), null, Lobe.None);
}
