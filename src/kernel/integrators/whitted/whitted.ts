// Whitted's ray tree (1980): direct light at each surface, and a further ray for each mirror reflection and refraction.
// There is no light from one rough surface to another, and no medium.

import { fresnelBetween, refractedCosine } from '../../bsdfs/fresnel';
import { BlinnPhong, blinnPhongOf } from '../../bsdfs/models/blinn-phong';
import { Filtered } from '../../bsdfs/models/filtered';
import { refract } from '../../bsdfs/refraction';
import { emittedRadiance, lightPdf, skyAt, skyPdf, skyRadiance } from '../../lights/lights';
import { sampleBsdf, shade, specularBounce } from '../../materials/bsdf';
import { broadcast, dot, facing, isBlack, negate, plus, reflect, Spectrum, scale, times } from '../../math/vector';
import { borrow, mark, release } from '../../memory/scratch';
import { BsdfSample, Lobe, TransportMode } from '../../records/bsdf';
import { LightTrait } from '../../records/light';
import { Ray } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { Surface } from '../../records/surface';
import { world } from '../../records/world';
import { draw } from '../../sampling/sampler';
import { nextSolidSurface } from '../../transport/first-surface';
import { skySeenDirectly } from '../../transport/sky';
import { powerHeuristic, receivingSide } from '../path/path';
import { Hit, hasAreaLights, lightFromAreas, lightFromLamps, WhittedTracer } from './lighting';
import { Branch, borrowTree, RayTree } from './tree';

/** The weight of a light that the branch has run into, which shadow rays find with pdf `other`. */
function againstShadowRays(tracer: WhittedTracer, branch: Branch, other: f32): f32 {
  return other > 0 ? powerHeuristic(branch.pdf, other * (tracer.shadowSamples as f32)) : 1;
}

function emissionMet(tracer: WhittedTracer, branch: Branch, surface: Surface): Spectrum {
  const light = surface.light;
  if (!light || (branch.segments === 1 && (light.traits & LightTrait.Hidden) !== 0)) return broadcast(0);
  const other: f32 = branch.pdf > 0 ? lightPdf(branch.parentPosition, branch.parentSide, surface) : 0;
  return scale(emittedRadiance(surface, negate(branch.direction)), againstShadowRays(tracer, branch, other));
}

function skyMet(tracer: WhittedTracer, branch: Branch): Spectrum {
  if (branch.segments === 1) return skySeenDirectly(branch.direction);
  let radiance = broadcast(0);
  for (let index = 0; index < world.lights.skyCount; index++) {
    const sky = skyAt(index);
    const other: f32 = branch.pdf > 0 ? skyPdf(sky, branch.parentPosition, branch.parentSide, branch.direction) : 0;
    radiance = plus(radiance, scale(skyRadiance(sky, branch.direction), againstShadowRays(tracer, branch, other)));
  }
  return radiance;
}

/**
 * One ray drawn from the rough lobes: the other half of `lightFromAreas`. It goes on as a reflection only from
 * brushed metal and frosted glass, which would be nearly black without one.
 */
function sproutRough(tree: RayTree, branch: Branch, hit: Hit, share: f32, sampler: Sampler): void {
  const goesOn = (hit.bsdf.lobes & Lobe.Diffuse) === 0 && !hit.classic;
  if (!goesOn && !hasAreaLights()) return;
  const bounce = borrow<BsdfSample>();
  if (!sampleBsdf(hit.bsdf, hit.wo, TransportMode.Radiance, draw(sampler), bounce) || bounce.lobe & Lobe.Specular)
    return;
  const child = tree.sprout(branch, hit.surface, bounce.wi, scale(bounce.weight, share));
  if (!child) return;
  child.pdf = bounce.pdf;
  child.parentPosition = hit.surface.position;
  child.parentSide = receivingSide(hit.bsdf, hit.surface, hit.wo);
  child.isLeaf = !goesOn;
}

function sproutSpecular(tree: RayTree, branch: Branch, hit: Hit, side: Lobe): void {
  const bounce = borrow<BsdfSample>();
  if (specularBounce(hit.bsdf, hit.wo, side, TransportMode.Radiance, bounce)) {
    tree.sprout(branch, hit.surface, bounce.wi, bounce.weight);
  }
}

/** Sprouts the ray through a Blinn-Phong surface, and returns the share of the picture that it takes. */
function sproutRefraction(tree: RayTree, branch: Branch, hit: Hit, classic: BlinnPhong, tint: Spectrum): f32 {
  const eta: f32 = dot(hit.wo, hit.surface.normal) > 0 ? classic.ior : 1 / classic.ior;
  const normal = facing(hit.normal, hit.wo);
  const cosine = dot(hit.wo, normal);
  const refracted = refractedCosine(cosine, eta);
  if (refracted === 0) return 0;
  const share: f32 = (1 - classic.dissolve) * (1 - fresnelBetween(cosine, refracted, eta));
  tree.sprout(branch, hit.surface, refract(hit.wo, normal, refracted, eta), scale(tint, share));
  return share;
}

function directLight(tree: RayTree, branch: Branch, hit: Hit, share: f32, sampler: Sampler): Spectrum {
  const lamps = lightFromLamps(hit, sampler);
  if ((hit.bsdf.lobes & (Lobe.Diffuse | Lobe.Glossy)) === 0) return lamps;
  sproutRough(tree, branch, hit, share, sampler);
  return hasAreaLights() ? plus(lamps, lightFromAreas(hit, sampler)) : lamps;
}

/** What refraction leaves goes to the surface's own look: ambient light, glow, highlights and the mirror image. */
function shadeClassic(tree: RayTree, branch: Branch, hit: Hit, classic: BlinnPhong, sampler: Sampler): Spectrum {
  const tint = changetype<Filtered>(hit.bsdf.scattering).factor;
  // Where the next surface could not be shaded, glass shows itself rather than black.
  const seesThrough = classic.dissolve < 1 && branch.segments + 1 < hit.tracer.maxDepth;
  const share: f32 = seesThrough ? 1 - sproutRefraction(tree, branch, hit, classic, tint) : 1;
  if (!isBlack(classic.specular)) {
    tree.sprout(branch, hit.surface, reflect(hit.wo, hit.normal), scale(times(tint, classic.specular), share));
  }
  const flat = times(tint, plus(classic.ambient, classic.glow));
  return scale(plus(flat, directLight(tree, branch, hit, share, sampler)), share);
}

function shadePhysical(tree: RayTree, branch: Branch, hit: Hit, sampler: Sampler): Spectrum {
  if (hit.bsdf.lobes & Lobe.Specular) {
    sproutSpecular(tree, branch, hit, Lobe.Reflection);
    sproutSpecular(tree, branch, hit, Lobe.Transmission);
  }
  return hit.bsdf.lobes & (Lobe.Diffuse | Lobe.Glossy) ? directLight(tree, branch, hit, 1, sampler) : broadcast(0);
}

/** The light that the branch's own surface sends back. What its children find is theirs to add. */
function follow(tracer: WhittedTracer, tree: RayTree, branch: Branch, sampler: Sampler): Spectrum {
  const surface = borrow<Surface>();
  if (!nextSolidSurface(branch, sampler, surface)) return skyMet(tracer, branch);
  const emitted = emissionMet(tracer, branch, surface);
  if (branch.isLeaf || branch.segments >= tracer.maxDepth) return emitted;
  const hit = borrow<Hit>();
  hit.tracer = tracer;
  hit.surface = surface;
  hit.bsdf = shade(surface);
  hit.wo = negate(branch.direction);
  hit.normal = facing(hit.bsdf.normal, facing(surface.normal, hit.wo));
  const classic = blinnPhongOf(hit.bsdf);
  hit.classic = classic;
  return plus(
    emitted,
    classic ? shadeClassic(tree, branch, hit, classic, sampler) : shadePhysical(tree, branch, hit, sampler),
  );
}

export function traceRayTree(tracer: WhittedTracer, ray: Ray, sampler: Sampler): Spectrum {
  const start = mark();
  const tree = borrowTree(ray);
  const branch = borrow<Branch>();
  const branchStart = mark();
  let radiance = broadcast(0);
  while (tracer.maxDepth > 0 && tree.takeNext(branch)) {
    const found = follow(tracer, tree, branch, sampler);
    radiance = plus(radiance, times(branch.throughput, found));
    release(branchStart);
  }
  release(start);
  return radiance;
}
