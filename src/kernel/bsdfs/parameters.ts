// What a model's look-up is written with. A texture may hold anything, so every parameter is clamped as it is read.
import { clamp } from '../math/scalar';
import { broadcast, maxLanes, Spectrum } from '../math/vector';
import { borrowBytes } from '../memory/scratch';
import { Bxdf } from '../records/bsdf';
import { Surface } from '../records/surface';
import { Texture } from '../records/texture';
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
