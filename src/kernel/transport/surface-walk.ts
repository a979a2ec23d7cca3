import { square } from '../math/scalar';
import { broadcast, Spectrum, scale, times } from '../math/vector';
import { borrow } from '../memory/scratch';
import { BsdfSample, Lobe, TransportMode } from '../records/bsdf';
import { Interaction } from '../records/interaction';
import { Ray } from '../records/ray';
import { Sampler } from '../records/sampler';
import { Arrival, Walk } from '../records/walk';
import { startCameraWalk } from './camera-path';
import { sampleScattering } from './scattering';
import { advance } from './step';

/** A walk from the camera that looks only at surfaces: it ignores media and gathers no light. */
@unmanaged
export class SurfaceWalk extends Walk {
  /** The product of its bounces' colours, without the scale of refraction or the weights of crossings. */
  tint: Spectrum;
  /** Of the last step's bounce; 0 if that was specular, or if there was none. */
  lastPdf: f32;

  scatter(vertex: Interaction, u: v128, bounce: BsdfSample): bool {
    const found = sampleScattering(vertex, TransportMode.Radiance, u, bounce);
    this.lastPdf = found && (bounce.lobe & Lobe.Specular) === 0 ? bounce.pdf : 0;
    if (found) this.tint = times(this.tint, scale(bounce.weight, square(bounce.eta)));
    return found;
  }

  arrive(_vertex: Interaction): bool {
    return true;
  }
}

export function borrowSurfaceWalk(ray: Ray, sampler: Sampler): SurfaceWalk {
  const walk = borrow<SurfaceWalk>();
  startCameraWalk(walk, ray, sampler);
  walk.ignoresMedia = true;
  walk.tint = broadcast(1);
  return walk;
}

/** The first surface that a camera's ray does not pass straight through. It is not shaded. */
export function firstSurface(ray: Ray, sampler: Sampler): Interaction | null {
  const walk = borrowSurfaceWalk(ray, sampler);
  const vertex = borrow<Interaction>();
  walk.maxSegments = 1;
  advance<SurfaceWalk>(walk, vertex);
  return vertex.kind === Arrival.AtSurface ? vertex : null;
}
