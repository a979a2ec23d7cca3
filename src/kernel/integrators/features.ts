// The albedo, normal and depth layers. They look through mirrors and glass, as the colour does.

import { distanceToStart } from '../cameras/camera';
import { sampleBsdf, shade } from '../materials/bsdf';
import { square } from '../math/scalar';
import { broadcast, facing, length, maxLanes, minLanes, minus, negate, Spectrum, scale, times } from '../math/vector';
import { borrow } from '../memory/scratch';
import { BsdfSample, Lobe, TransportMode } from '../records/bsdf';
import { CameraSample } from '../records/ray';
import { Sampler } from '../records/sampler';
import { FeatureSums } from '../records/sums';
import { Surface } from '../records/surface';
import { view } from '../records/view';
import { draw } from '../sampling/sampler';
import { nextSolidSurface } from '../transport/first-surface';
import { skySeenDirectly } from '../transport/sky';
import { borrowWalk, leaveSurface } from '../transport/walk';

const MAX_SPECULAR_BOUNCES = 8;

/** NaN becomes 0. */
function saturate(color: Spectrum): Spectrum {
  return minLanes(broadcast(1), maxLanes(broadcast(0), color));
}

export function traceFeatures(sample: CameraSample, sampler: Sampler, sums: FeatureSums): void {
  sums.count += 1;
  if (sample.weight === 0) return;
  const walk = borrowWalk(sample, null);
  const surface = borrow<Surface>();
  const bounce = borrow<BsdfSample>();
  let tint = broadcast(1);
  for (let bounces = 0; nextSolidSurface(walk, sampler, surface); bounces++) {
    if (bounces === 0) {
      const distance = distanceToStart(view.camera, sample) + length(minus(surface.position, sample.origin));
      sums.depth += (distance / view.unit) as f64;
      sums.hits += 1;
      if (!surface.part.denoise) sums.keep += 1;
    }
    const wo = negate(walk.direction);
    const bsdf = shade(surface);
    const clear = (bsdf.lobes & (Lobe.Diffuse | Lobe.Glossy | Lobe.Subsurface)) === 0 && bounces < MAX_SPECULAR_BOUNCES;
    if (!clear || !sampleBsdf(bsdf, wo, TransportMode.Radiance, draw(sampler), bounce)) {
      sums.addLook(saturate(times(tint, bsdf.albedo)), facing(bsdf.normal, facing(surface.normal, wo)));
      return;
    }
    tint = times(tint, scale(bounce.weight, square(bounce.eta)));
    leaveSurface(walk, surface, bounce.wi);
  }
  sums.addLook(saturate(times(tint, saturate(skySeenDirectly(walk.direction)))), broadcast(0));
}
