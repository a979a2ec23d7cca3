// What the integrators ask of a material. The conventions are in records/bsdf.ts.
import { bounceBxdf, evaluateBxdf, sampleBxdf } from '../bsdfs/bxdf';
import { crossModel } from '../bsdfs/switch.generated';
import {
  broadcast,
  dot,
  isBlack,
  minLanes,
  negate,
  plus,
  Spectrum,
  scale,
  times,
  Vec3,
  wOf,
  zOf,
} from '../math/vector';
import { borrow, mark, release } from '../memory/scratch';
import { Bsdf, BsdfSample, BsdfValue, Bxdf, Lobe, TransportMode } from '../records/bsdf';
import { BxdfKind } from '../records/kinds.generated';
import { Surface } from '../records/surface';
import { world } from '../records/world';
import { lookUp, opacityAt, tintAt } from './flatten';
import { bounceLobes, crossLobes, evaluateLobes, LobeList, sampleLobes } from './lobe-list';
import { adjointFactor, alignFrame, isInWedge, isUnlit, outOfWedge, setProjection } from './shading-frame';
import { tiltFrame } from './tilt';

/** Borrows a BSDF, and sets only its frame. */
function borrowFramed(surface: Surface): Bsdf {
  const material = surface.part.material;
  const bsdf = borrow<Bsdf>();
  if (material.tilt) tiltFrame(bsdf, material, surface, surface.shadingNormal);
  else alignFrame(bsdf, surface.shadingNormal, surface, material.oriented);
  setProjection(bsdf, surface.normal);
  bsdf.smoothNormal = surface.shadingNormal;
  return bsdf;
}

/** Completes it, as an opaque and two-sided one. */
export function attach(bsdf: Bsdf, bxdf: Bxdf, tint: Spectrum, lobeCount: i32): void {
  bsdf.albedo = minLanes(broadcast(1), times(bxdf.albedo, tint));
  bsdf.filter = tint;
  bsdf.backFilter = tint;
  bsdf.lobes = bxdf.lobes;
  bsdf.lobeCount = lobeCount;
  bsdf.roughness = bxdf.roughness;
  bsdf.eta = bxdf.eta;
  bsdf.bxdf = bxdf;
}

/** The BSDF at a point, on the scratch stack until the caller releases it. It keeps no pointer to `surface`. */
export function shade(surface: Surface): Bsdf {
  const material = surface.part.material;
  const bsdf = borrowFramed(surface);
  const bxdf =
    material.isUniform() && !surface.changesIndex ? changetype<Bxdf>(material.baked) : lookUp(material, surface, bsdf);
  attach(bsdf, bxdf, tintAt(material, surface), material.parts);
  if (material.opacity) {
    bsdf.filter = scale(bsdf.filter, opacityAt(material, surface));
    bsdf.backFilter = bsdf.filter;
  }
  if (material.oneSided && (bsdf.lobes & Lobe.Transmission) === 0) bsdf.backFilter = broadcast(0);
  return bsdf;
}

function isList(bxdf: Bxdf): bool {
  return bxdf.kind < 0;
}

/** Whether a light just below a facet of a smooth mesh is above the surface that the mesh stands for. */
function lightsSmoothSurface(bsdf: Bsdf, o: v128, i: v128, wi: Vec3): bool {
  const onSameSide = wOf(o) * zOf(i) > 0 && wOf(o) * dot(wi, bsdf.smoothNormal) > 0;
  return onSameSide && (bsdf.lobes & Lobe.Transmission) === 0 && world.softenTerminator;
}

export function evaluateBsdf(bsdf: Bsdf, wo: Vec3, wi: Vec3, mode: TransportMode, value: BsdfValue): void {
  const o = bsdf.project(wo);
  const i = bsdf.project(wi);
  let incident = outOfWedge(i);
  let filter = bsdf.filterFor(o);
  if (isUnlit(bsdf.lobes, o, i, mode)) {
    if (mode === TransportMode.Radiance && lightsSmoothSurface(bsdf, o, i, wi)) incident = i;
    else filter = broadcast(0);
  }
  const bxdf = bsdf.bxdf;
  if (isList(bxdf)) evaluateLobes(changetype<LobeList>(bxdf), outOfWedge(o), incident, mode, value);
  else evaluateBxdf(bxdf, outOfWedge(o), incident, mode, value);
  value.value = times(value.value, filter);
  if (mode === TransportMode.Importance) value.value = scale(value.value, adjointFactor(o, i));
}

/** Takes a sample from the local frame to world space. False if it carries no light. */
function sampleToWorld(bsdf: Bsdf, o: v128, mode: TransportMode, sample: BsdfSample): bool {
  const wi = bsdf.toWorld(sample.wi);
  const i = f32x4.replace_lane(sample.wi, 3, wOf(bsdf.project(wi)));
  if (wOf(i) === 0 || (isUnlit(bsdf.lobes, o, i, mode) && (sample.lobe & Lobe.Specular) === 0)) return false;
  sample.wi = isInWedge(i) ? negate(wi) : wi;
  sample.weight = times(sample.weight, bsdf.filterFor(o));
  if (mode === TransportMode.Importance) sample.weight = scale(sample.weight, adjointFactor(o, i));
  return !isBlack(sample.weight);
}

/**
 * Takes the direction from `u.x` and `u.y`, and the lobe from `u.z`. Unless the lobe is specular, the weight and the
 * pdf are those of `evaluateBsdf`. False if the light is absorbed.
 */
export function sampleBsdf(bsdf: Bsdf, wo: Vec3, mode: TransportMode, u: v128, sample: BsdfSample): bool {
  const o = bsdf.project(wo);
  const bxdf = bsdf.bxdf;
  sample.lobeIndex = 0;
  const found = isList(bxdf)
    ? sampleLobes(changetype<LobeList>(bxdf), outOfWedge(o), mode, u, sample)
    : sampleBxdf(bxdf, outOfWedge(o), mode, u, sample);
  return found && sampleToWorld(bsdf, o, mode, sample);
}

/**
 * The specular lobe with a given `lobeIndex` on one `side`, `Lobe.Reflection` or `Lobe.Transmission`; false if there is
 * none. The weight is its whole throughput, not divided by the pdf, which is the probability that `sampleBsdf` takes it.
 */
export function specularBounce(
  bsdf: Bsdf,
  wo: Vec3,
  side: Lobe,
  mode: TransportMode,
  sample: BsdfSample,
  lobeIndex: i32,
): bool {
  const o = bsdf.project(wo);
  const bxdf = bsdf.bxdf;
  sample.lobeIndex = lobeIndex;
  const found = isList(bxdf)
    ? bounceLobes(changetype<LobeList>(bxdf), outOfWedge(o), side, mode, sample)
    : lobeIndex === 0 && bounceBxdf(bxdf, outOfWedge(o), side, mode, sample);
  return found && sampleToWorld(bsdf, o, mode, sample);
}

/** The share of the light along `direction`, either way, that passes straight through. */
export function crossingTransmittance(surface: Surface, direction: Vec3): Spectrum {
  if (surface.skipped) return broadcast(1);
  const material = surface.part.material;
  const clear = broadcast(1 - opacityAt(material, surface));
  if (!material.crossable) return clear;
  if (material.kind === BxdfKind.Invisible && !material.tint) return broadcast(1);
  const start = mark();
  const bsdf = shade(surface);
  const wo = bsdf.project(negate(direction));
  const through = isList(bsdf.bxdf) ? crossLobes(changetype<LobeList>(bsdf.bxdf), wo) : crossModel(bsdf.bxdf, wo);
  release(start);
  return plus(clear, times(bsdf.filter, through));
}
