import { around } from '../math/frame';
import { average, dot, facing, mix, negate, plusScaled, reflect, Spectrum, xOf, yOf } from '../math/vector';
import { squareToCosineHemisphere } from '../math/warp';
import { borrow } from '../memory/scratch';
import { Integrator } from '../records/integrator';
import { Ray } from '../records/ray';
import { Sampler } from '../records/sampler';
import { Surface } from '../records/surface';
import { drawFromArray } from '../sampling/sampler';
import { shadowPoint } from '../shapes/spawn';
import { nextSolidSurface } from '../transport/first-surface';
import { ShadowRay, surfaceVisibility } from '../transport/visibility';
import { borrowWalk } from '../transport/walk';

@unmanaged
export class AmbientOcclusion extends Integrator {
  samples: i32;
  distance: f32;
  low: Spectrum;
  high: Spectrum;
  background: Spectrum;
}

/** The cosine-weighted share of the hemisphere that is open, as a blend from `low` to `high`. */
export function ambientOcclusion(settings: AmbientOcclusion, ray: Ray, sampler: Sampler): Spectrum {
  const surface = borrow<Surface>();
  if (!nextSolidSurface(borrowWalk(ray, null), sampler, surface)) return settings.background;
  const side = facing(surface.normal, negate(ray.direction));
  const normal = facing(surface.shadingNormal, side);
  const shadow = borrow<ShadowRay>();
  let open: f32 = 0;
  for (let entry = 0; entry < settings.samples; entry++) {
    const u = drawFromArray(sampler, entry, settings.samples);
    let direction = around(normal, squareToCosineHemisphere(xOf(u), yOf(u)));
    // A smooth normal can aim below the facet; mirror such a ray, or open surfaces would look occluded.
    if (dot(direction, side) < 0) direction = negate(reflect(direction, side));
    const origin = shadowPoint(surface, direction);
    if (settings.distance < Infinity) shadow.aimAt(origin, plusScaled(origin, direction, settings.distance));
    else shadow.aimAlong(origin, direction);
    shadow.crossingsLeft = i32.MAX_VALUE;
    open += average(surfaceVisibility(shadow));
  }
  return mix(settings.low, settings.high, open / (settings.samples as f32));
}
