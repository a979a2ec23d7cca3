import { square } from '../../math/scalar';
import { Spectrum, xOf, yOf } from '../../math/vector';
import { TwoToneTexture } from '../../records/texture';

export function evaluateDisk(texture: TwoToneTexture, u: f32, v: f32): Spectrum {
  const point = texture.place(u, v);
  return square(xOf(point) - 0.5) + square(yOf(point) - 0.5) < 0.25 ? texture.on : texture.off;
}
