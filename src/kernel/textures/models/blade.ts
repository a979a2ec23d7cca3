import { atan2, unitCircle } from '../../math/elementary';
import { INV_TWO_PI } from '../../math/scalar';
import { Spectrum, xOf, yOf } from '../../math/vector';
import { TwoToneTexture } from '../../records/texture';

/** A regular polygon, as the blades of an aperture leave one. */
@unmanaged
export class BladeTexture extends TwoToneTexture {
  readonly blades: f32;
  /** Of the first corner, in turns. */
  readonly angle: f32;
  /** From the centre to the middle of an edge. */
  readonly apothem: f32;
}

export function evaluateBlade(texture: BladeTexture, u: f32, v: f32): Spectrum {
  const point = texture.place(u, v);
  const x: f32 = xOf(point) - 0.5;
  const y: f32 = yOf(point) - 0.5;
  const edge = floor<f32>((atan2(y, x) * INV_TWO_PI - texture.angle) * texture.blades);
  const outwards = unitCircle(texture.angle + (edge + 0.5) / texture.blades);
  return x * xOf(outwards) + y * yOf(outwards) < texture.apothem ? texture.on : texture.off;
}
