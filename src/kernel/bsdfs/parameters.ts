// What a model's look-up is written with. A texture may hold anything, so every parameter is clamped as it is read.

import { clamp } from '../math/scalar';
import { broadcast, maxLanes, Spectrum } from '../math/vector';
import { dispersedIndex } from '../math/wavelength';
import { borrowBytes } from '../memory/scratch';
import { Bxdf } from '../records/bsdf';
import { Surface } from '../records/surface';
import { Texture } from '../records/texture';
import { Volume } from '../records/volume';
import { colorAt, valueAt } from '../textures/texture';

/** A new record of a model that is opaque and the same from both sides, until its fields say otherwise. */
export function borrowBxdf<T>(kind: i32, albedo: Spectrum, lobes: i32, roughness: f32): T {
  const record = changetype<T>(borrowBytes(offsetof<T>()));
  const bxdf = changetype<Bxdf>(record);
  bxdf.albedo = albedo;
  bxdf.kind = kind;
  bxdf.lobes = lobes;
  bxdf.roughness = roughness;
  bxdf.eta = 1;
  bxdf.sided = false;
  return record;
}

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

/** Indices that differ by less than this share are equal but for rounding. */
const SAME_INDEX: f32 = 1e-5;

function indexOfVolume(volume: Volume | null, wavelength: f32): f32 {
  return volume ? dispersedIndex(volume.ior, volume.dispersion, wavelength) : 1;
}

/** The index behind a boundary over that in front, for the path's wavelength. `ior` is the material's own at the point. */
export function relativeIndex(ior: f32, dispersion: Texture | null, surface: Surface): f32 {
  if (!surface.changesIndex) return ior;
  const wavelength = surface.wavelength;
  const inner =
    surface.innerVolume === surface.part.volume
      ? dispersedIndex(ior, dispersion ? amountAt(dispersion, surface) : 0, wavelength)
      : indexOfVolume(surface.innerVolume, wavelength);
  const eta = inner / indexOfVolume(surface.outerVolume, wavelength);
  return abs<f32>(eta - 1) < SAME_INDEX ? 1 : eta;
}
