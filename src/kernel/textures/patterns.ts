// Figures in two colours.
import { atan2, unitCircle } from '../math/elementary';
import { INV_TWO_PI, square } from '../math/scalar';
import { Spectrum, Vec3, xOf, yOf } from '../math/vector';
import { PlanarTexture } from '../records/texture';

@unmanaged
export class TwoToneTexture extends PlanarTexture {
  on: Spectrum;
  off: Spectrum;
}

@unmanaged
export class CheckerTexture extends TwoToneTexture {
  mirrored: bool;
}

@unmanaged
export class BladeTexture extends TwoToneTexture {
  blades: f32;
  /** Of the first corner, in turns. */
  angle: f32;
  /** From the centre to the middle of an edge. */
  apothem: f32;
}

/** The squares have side 1 in the texture's plane. */
export function checkerColor(texture: CheckerTexture, point: Vec3): Spectrum {
  const cell = texture.mirrored ? f32x4.trunc(point) : f32x4.floor(point);
  const half: f32 = 0.5 * (xOf(cell) + yOf(cell));
  return half === floor<f32>(half) ? texture.off : texture.on;
}

export function diskColor(texture: TwoToneTexture, point: Vec3): Spectrum {
  return square(xOf(point) - 0.5) + square(yOf(point) - 0.5) < 0.25 ? texture.on : texture.off;
}

export function bladeColor(texture: BladeTexture, point: Vec3): Spectrum {
  const x: f32 = xOf(point) - 0.5;
  const y: f32 = yOf(point) - 0.5;
  const edge = floor<f32>((atan2(y, x) * INV_TWO_PI - texture.angle) * texture.blades);
  const outwards = unitCircle(texture.angle + (edge + 0.5) / texture.blades);
  return x * xOf(outwards) + y * yOf(outwards) < texture.apothem ? texture.on : texture.off;
}
