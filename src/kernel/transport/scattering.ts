// How a vertex scatters light: by its BSDF on a surface, and by its phase function in a medium.

import { evaluateBsdf, sampleBsdf } from '../materials/bsdf';
import { evaluateImportanceExit, hasBody, isImportanceExit, sampleFromLight } from '../materials/subsurface';
import { min } from '../math/scalar';
import { average, broadcast, dot, negate, Spectrum, Vec3, xOf, yOf } from '../math/vector';
import { evaluatePhase, samplePhase } from '../media/phase';
import { BsdfSample, BsdfValue, Lobe, TransportMode } from '../records/bsdf';
import { Interaction } from '../records/interaction';
import { Medium } from '../records/medium';
import { Surface } from '../records/surface';
import { Arrival } from '../records/walk';

/** As `evaluateBsdf`. */
export function evaluateScattering(vertex: Interaction, wo: Vec3, wi: Vec3, mode: TransportMode, out: BsdfValue): void {
  if (vertex.kind === Arrival.AtSurface) {
    const bsdf = vertex.bsdf;
    if (mode === TransportMode.Importance && isImportanceExit(bsdf)) evaluateImportanceExit(bsdf, wo, wi, out);
    else evaluateBsdf(bsdf, wo, wi, mode, out);
  } else {
    const phase = evaluatePhase(vertex.phase, vertex.g, wo, wi);
    out.set(broadcast(phase), phase);
  }
}

/** As `sampleBsdf`, for the vertex's own `wo`. */
export function sampleScattering(vertex: Interaction, mode: TransportMode, u: v128, bounce: BsdfSample): bool {
  if (vertex.kind === Arrival.AtSurface) {
    if (mode === TransportMode.Importance && (vertex.bsdf.lobes & Lobe.Subsurface) !== 0)
      return sampleFromLight(vertex, u, bounce);
    return sampleBsdf(vertex.bsdf, vertex.wo, mode, u, bounce);
  }
  bounce.wi = samplePhase(vertex.phase, vertex.g, vertex.wo, xOf(u), yOf(u));
  bounce.pdf = evaluatePhase(vertex.phase, vertex.g, vertex.wo, bounce.wi);
  bounce.weight = broadcast(1);
  bounce.eta = 1;
  bounce.lobe = Lobe.Phase;
  return true;
}

/** Whether the vertex scatters other than specularly, so that it can be joined to a given point. */
export function isConnectable(vertex: Interaction): bool {
  return vertex.kind === Arrival.InMedium || (vertex.bsdf.lobes & (Lobe.Diffuse | Lobe.Glossy)) !== 0;
}

export function hasSpecularLobe(vertex: Interaction): bool {
  return vertex.kind === Arrival.AtSurface && (vertex.bsdf.lobes & Lobe.Specular) !== 0;
}

/** Whether a walk can enter a body at the vertex. */
export function isOnBody(vertex: Interaction): bool {
  return vertex.kind === Arrival.AtSurface && hasBody(vertex.bsdf);
}

/** Whether the camera's side can take light that arrives here: at this vertex, or at one that comes out of its body. */
export function receivesLight(vertex: Interaction): bool {
  return isConnectable(vertex) || isOnBody(vertex);
}

/** The `Lobe` flags of what `evaluateScattering` sums for `wi`: one side, and each kind of rough lobe that there is. */
export function lobeTowards(vertex: Interaction, wi: Vec3): i32 {
  if (vertex.kind === Arrival.InMedium) return Lobe.Phase;
  const lobes = vertex.bsdf.lobes;
  const transmits = (lobes & Lobe.Transmission) !== 0 && dot(wi, vertex.normal) * dot(vertex.wo, vertex.normal) < 0;
  return (lobes & (Lobe.Diffuse | Lobe.Glossy)) | (transmits ? Lobe.Transmission : Lobe.Reflection);
}

/** The normal on the side of `wo`, for choosing among lights. It is zero if light from all sides can scatter that way. */
export function receivingNormal(vertex: Interaction, wo: Vec3): Vec3 {
  if (vertex.kind !== Arrival.AtSurface || (vertex.bsdf.lobes & Lobe.Transmission) !== 0) return broadcast(0);
  return dot(wo, vertex.normal) < 0 ? negate(vertex.shadingNormal) : vertex.shadingNormal;
}

/** The medium of a ray that leaves the vertex along `direction`. */
export function mediumTowards(vertex: Interaction, direction: Vec3): Medium | null {
  return vertex.kind === Arrival.AtSurface ? mediumBeyond(vertex, direction, vertex.medium) : vertex.medium;
}

/** The medium of a ray that leaves `surface` along `direction`, having come in `current`. */
export function mediumBeyond(surface: Surface, direction: Vec3, current: Medium | null): Medium | null {
  const part = surface.part;
  if (!part.boundsMedia) return current;
  const enters = dot(direction, surface.normal) < 0;
  if (part.volume) return enters ? surface.interior : surface.exterior;
  return enters ? part.interior : part.exterior;
}

/** Whether the surface, if it bounds media, has `medium` on the side that a ray along `direction` comes from. */
export function agreesOnMedium(surface: Surface, direction: Vec3, medium: Medium | null): bool {
  return mediumBeyond(surface, negate(direction), medium) === medium;
}

/** A surface that is not wholly clear still scatters a tenth of the walks, so that its faint reflection is not noisy. */
const MAX_CROSSING_PROBABILITY: f32 = 0.9;

/** The probability that a walk goes straight through a surface with this transmittance. */
export function crossingProbability(transmittance: Spectrum): f32 {
  const share = average(transmittance);
  return share > 0.999999 ? 1 : min(share, MAX_CROSSING_PROBABILITY);
}
