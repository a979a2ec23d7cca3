// What the models in models/ have in common. They follow contract.ts, but in the local frame, where the normal is +Z
// and there is no other normal. Each has up to five functions, which table.ts dispatches to:
//
// - `lookUp…` reads its textures into a `Scattering` on the scratch stack;
// - `evaluate…` gives the value and pdf of its lobes that are not specular;
// - `sample…` draws a direction from `u.x` and `u.y`, having chosen a lobe with `u.z`;
// - `bounce…` gives the specular direction on one side, with its whole throughput and the chance of sampling it;
// - `cross…` gives what passes straight through.

import { ALMOST_ONE, clamp, min } from '../math/scalar';
import { broadcast, maxLanes, Spectrum, scale, Vec3, zOf } from '../math/vector';
import { borrowBytes } from '../memory/scratch';
import { BsdfSample, BsdfValue, Scattering } from '../records/bsdf';
import { Surface } from '../records/surface';
import { colorAt, Texture, valueAt } from '../textures/texture';

export const enum Model {
  Lambert,
  OrenNayar,
  Black,
  Invisible,
  Conductor,
  Dielectric,
  ThinGlass,
  Plastic,
  Glossy,
  Phong,
  BlinnPhong,
  Translucent,
  Disney,
  Coat,
  Mix,
  Filtered,
  Tilted,
  Ward,
  TwoFaced,
}

/** A new record of a model that is opaque and the same from both sides, until told otherwise. */
export function borrowScattering<T>(kind: Model, albedo: Spectrum, lobes: i32, roughness: f32): T {
  const record = changetype<T>(borrowBytes(offsetof<T>()));
  const scattering = changetype<Scattering>(record);
  scattering.albedo = albedo;
  scattering.kind = kind;
  scattering.lobes = lobes;
  scattering.roughness = roughness;
  scattering.eta = 1;
  scattering.sided = false;
  return record;
}

// A pattern may hold anything, so every parameter is held to its range as it is read.
export function spectrumAt(texture: Texture, surface: Surface): Spectrum {
  return maxLanes(broadcast(0), colorAt(texture, surface));
}

export function amountAt(texture: Texture, surface: Surface): f32 {
  return clamp(valueAt(texture, surface), 0, 1e6);
}

export function fractionAt(texture: Texture, surface: Surface): f32 {
  return clamp(valueAt(texture, surface), 0, 1);
}

export function indexAt(texture: Texture, surface: Surface): f32 {
  return clamp(valueAt(texture, surface), 0.01, 100);
}

/** Mirrored in the surface. */
export function flipped(w: Vec3): Vec3 {
  return v128.xor(w, i32x4(0, 0, 0x80000000, 0));
}

/** `w`, flipped if `reference` is below the surface. */
export function flippedWith(w: Vec3, reference: Vec3): Vec3 {
  return v128.xor(w, v128.and(reference, i32x4(0, 0, 0x80000000, 0)));
}

export function mirrorDirection(w: Vec3): Vec3 {
  return v128.xor(w, i32x4(0x80000000, 0x80000000, 0, 0));
}

/** `u` with a fresh number for choosing a lobe, now that the old one fell in the range of `width` from `start`. */
export function rescaled(u: v128, start: f32, width: f32): v128 {
  return f32x4.replace_lane(u, 2, min((zOf(u) - start) / width, ALMOST_ONE));
}

/** `first` over the sum of both; 0 if both are 0. */
export function shareOf(first: f32, second: f32): f32 {
  return first > 0 ? first / (first + second) : 0;
}

export function setValue(out: BsdfValue, value: Spectrum, pdf: f32): void {
  out.value = value;
  out.pdf = pdf;
}

export function setNothing(out: BsdfValue): void {
  setValue(out, broadcast(0), 0);
}

/** Fills in a sample that does not refract. A black one still counts, as another part of a mix may give it weight. */
export function setSample(sample: BsdfSample, wi: Vec3, weight: Spectrum, pdf: f32, lobe: i32): bool {
  sample.wi = wi;
  sample.weight = weight;
  sample.pdf = pdf;
  sample.eta = 1;
  sample.lobe = lobe;
  return pdf > 0;
}

/** Turns a bounce into a sample, now that it was chosen. */
export function takeBounce(sample: BsdfSample): bool {
  sample.weight = scale(sample.weight, 1 / sample.pdf);
  return true;
}
