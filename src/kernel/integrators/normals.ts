import { shade } from '../materials/bsdf';
import { broadcast, facing, plus, Spectrum, scale } from '../math/vector';
import { borrow } from '../memory/scratch';
import { Integrator } from '../records/integrator';
import { Ray } from '../records/ray';
import { Sampler } from '../records/sampler';
import { Surface } from '../records/surface';
import { nextSolidSurface } from '../transport/first-surface';
import { borrowWalk } from '../transport/walk';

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
