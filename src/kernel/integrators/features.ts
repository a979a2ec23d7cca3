// The albedo, normal and depth layers. They look through mirrors and glass, as the colour does.

import { distanceToStart } from '../cameras/camera';
import { Features } from '../film/film';
import { square } from '../math/scalar';
import { broadcast, facing, length, maxLanes, minLanes, minus, Spectrum, scale, times } from '../math/vector';
import { borrow } from '../memory/scratch';
import { BsdfSample, Lobe, TransportMode } from '../records/bsdf';
import { Interaction } from '../records/interaction';
import { CameraSample } from '../records/ray';
import { Sampler } from '../records/sampler';
import { view } from '../records/view';
import { Arrival, Walk } from '../records/walk';
import { startCameraWalk } from '../transport/camera-path';
import { sampleScattering } from '../transport/scattering';
import { skySeenDirectly } from '../transport/sky';
import { advance, step } from '../transport/step';

const MAX_SPECULAR_BOUNCES = 8;

/** NaN becomes 0. */
function saturate(color: Spectrum): Spectrum {
  return minLanes(broadcast(1), maxLanes(broadcast(0), color));
}

/** A walk that goes on only from mirrors and glass. */
@unmanaged
class SpecularWalk extends Walk {
  /** The product of the colours of those. */
  tint: Spectrum;

  scatter(vertex: Interaction, u: v128, bounce: BsdfSample): bool {
    const isRough = (vertex.bsdf.lobes & (Lobe.Diffuse | Lobe.Glossy | Lobe.Subsurface)) !== 0;
    if (isRough || this.segments > MAX_SPECULAR_BOUNCES) return false;
    if (!sampleScattering(vertex, TransportMode.Radiance, u, bounce)) return false;
    this.tint = times(this.tint, scale(bounce.weight, square(bounce.eta)));
    return true;
  }

  arrive(_vertex: Interaction): bool {
    return true;
  }
}

export function traceFeatures(sample: CameraSample, sampler: Sampler, features: Features): void {
  features.albedo = broadcast(0);
  features.normal = broadcast(0);
  features.hit = false;
  if (sample.weight === 0) return;
  const walk = borrow<SpecularWalk>();
  const vertex = borrow<Interaction>();
  startCameraWalk(walk, sample, sampler);
  walk.ignoresMedia = true;
  walk.tint = broadcast(1);
  let alive = advance<SpecularWalk>(walk, vertex);
  if (alive) {
    const distance = distanceToStart(view.camera, sample) + length(minus(vertex.position, sample.origin));
    features.depth = distance / view.unit;
    features.hit = true;
    features.keep = !vertex.part.denoise;
  }
  while (alive) alive = step<SpecularWalk>(walk, vertex, vertex);
  if (vertex.kind === Arrival.AtSurface) {
    const bsdf = vertex.bsdf;
    features.albedo = saturate(times(walk.tint, bsdf.albedo));
    features.normal = facing(bsdf.normal, facing(vertex.normal, vertex.wo));
  } else {
    features.albedo = saturate(times(walk.tint, saturate(skySeenDirectly(walk.direction))));
  }
}
