import { floorLanes } from '../../math/lanes';
import { Spectrum, xOf, yOf } from '../../math/vector';
import { TwoToneTexture } from '../../records/texture';

/** The squares have side 1 in the texture's plane. */
@unmanaged
export class CheckerTexture extends TwoToneTexture {
  readonly mirrored: bool;
}

export function evaluateChecker(texture: CheckerTexture, u: f32, v: f32): Spectrum {
  const point = texture.place(u, v);
  const cell = texture.mirrored ? f32x4.trunc(point) : floorLanes(point);
  const half: f32 = 0.5 * (xOf(cell) + yOf(cell));
  return half === floor<f32>(half) ? texture.off : texture.on;
}
