import { shade } from '../bsdfs/bsdf';
import { broadcast, facing, plus, Spectrum, scale } from '../math/vector';
import { borrow } from '../memory/scratch';
import { Sampler } from '../samplers/contract';
import { Ray, Surface } from '../shapes/surface';
import { Integrator } from './contract';
import { nextSolidSurface } from './first-surface';
import { borrowWalk } from './walk';

@unmanaged
export class NormalColors extends Integrator {
  absolute: bool;
}

export function normalColor(settings: NormalColors, ray: Ray, sampler: Sampler): Spectrum {
  const surface = borrow<Surface>();
  if (!nextSolidSurface(borrowWalk(ray, null), sampler, surface)) return broadcast(0);
  const normal = facing(shade(surface).normal, surface.normal);
  return settings.absolute ? f32x4.abs(normal) : scale(plus(normal, broadcast(1)), 0.5);
}
