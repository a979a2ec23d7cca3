import { broadcast, maxLanes, minLanes, minus, over, plus, Spectrum, scale, times, Vec3 } from '../math/vector';
import { borrow } from '../memory/scratch';
import { BsdfSample, Diffusion, Lobe } from '../records/bsdf';
import { Surface } from '../records/surface';
import { Texture } from '../records/texture';
import { indexAt, spectrumAt } from './parameters';
import { setSample } from './samples';

@unmanaged
export class SubsurfaceParameters {
  distance: Texture;
  albedo: Texture | null;
  ior: Texture | null;
  /** Kernel lengths in one length of the scene. */
  unit: f32;
}

/** These keep the profile finite, and wider than the rounding of positions. */
const MIN_WIDTH: f32 = 1e-5;
const MAX_WIDTH: f32 = 1e9;

/** The colour after all scattering, given the material's own. */
export function bodyColorAt(parameters: SubsurfaceParameters, surface: Surface, own: Spectrum): Spectrum {
  const albedo = parameters.albedo;
  return albedo ? spectrumAt(albedo, surface) : own;
}

export function lookUpDiffusion(
  parameters: SubsurfaceParameters,
  surface: Surface,
  color: Spectrum,
  eta: f32,
): Diffusion {
  const diffusion = borrow<Diffusion>();
  // The paper's fit for the diffuse mean free path: d is that over 3.5 + 100·(A − 0.33)⁴.
  const offset = minus(minLanes(broadcast(1), color), broadcast(0.33));
  const offset2 = times(offset, offset);
  const distance = scale(spectrumAt(parameters.distance, surface), parameters.unit);
  const width = over(distance, plus(broadcast(3.5), scale(times(offset2, offset2), 100)));
  diffusion.width = minLanes(broadcast(MAX_WIDTH), maxLanes(broadcast(MIN_WIDTH), width));
  const ior = parameters.ior;
  diffusion.eta = ior ? indexAt(ior, surface) : eta;
  return diffusion;
}

/** The sample that enters the body. It has no direction of its own, and repeats `wo`. */
export function enter(wo: Vec3, through: Spectrum, probability: f32, sample: BsdfSample): bool {
  return setSample(
    sample,
    wo,
    scale(through, 1 / probability),
    probability,
    Lobe.Subsurface | Lobe.Specular | Lobe.Reflection,
  );
}
