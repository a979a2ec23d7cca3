import { Vec3 } from '../../src/kernel/math/vector';
import { Surface } from '../../src/kernel/records/surface';
import { Texture } from '../../src/kernel/records/texture';
import { ImportanceMap, sampleTexture, texturePdf } from '../../src/kernel/textures/importance';
import { colorAt, heightSlope, valueAt } from '../../src/kernel/textures/texture';

function answer(result: usize, value: Vec3): void {
  v128.store(result, value);
}

export function probeTextureColor(texture: usize, surface: usize, result: usize): void {
  answer(result, colorAt(changetype<Texture>(texture), changetype<Surface>(surface)));
}

export function probeTextureValue(texture: usize, surface: usize): f32 {
  return valueAt(changetype<Texture>(texture), changetype<Surface>(surface));
}

export function probeHeightSlope(texture: usize, surface: usize, perTexel: bool, result: usize): void {
  answer(result, heightSlope(changetype<Texture>(texture), changetype<Surface>(surface), perTexel));
}

export function probeTextureSample(map: usize, u: f32, v: f32, result: usize): void {
  answer(result, sampleTexture(changetype<ImportanceMap>(map), u, v));
}

export function probeTexturePdf(map: usize, u: f32, v: f32): f32 {
  return texturePdf(changetype<ImportanceMap>(map), u, v);
}
