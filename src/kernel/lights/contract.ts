// The functions of a light. Their pdfs are per solid angle, and leave out the probability of choosing the light.
// A light is a sky or a parallel beam (`LightTrait.Distant`), a `Lamp` (`LightTrait.PointLike`) or an `AreaLight`.
//
// A receiver's `normal` is on the side that can take light; it is zero in a medium or on a surface that transmits.
// `withoutMis` says that no other technique will look for the light, so that all of it must be sampled well.
import { INV_FOUR_PI } from '../math/scalar';
import { broadcast, Spectrum, Vec3 } from '../math/vector';
import { squareToSphere } from '../math/warp';
import { Light, LightSample } from '../records/light';

/** Samples the light as `point` sees it, and sets all of `sample` but its `light`. False if there is no sample. */
export declare function sampleModel(
  light: Light,
  point: Vec3,
  normal: Vec3,
  u: f32,
  v: f32,
  withoutMis: bool,
  sample: LightSample,
): bool;

/** Of a sky: what a ray sees that leaves the scene along `direction`. */
export function modelSkyRadiance(_light: Light, _direction: Vec3): Spectrum {
  return broadcast(0);
}

/** Of a distant light: the pdf of `sampleModel`, which is 1 for a parallel beam. */
export function modelSkyPdf(_light: Light, _normal: Vec3, _direction: Vec3, _withoutMis: bool): f32 {
  return 1;
}

/** Of a lamp: the fraction of its `intensity` that it sends along `direction`. */
export function modelFalloff(_light: Light, _direction: Vec3): f32 {
  return 1;
}

/** Of a lamp: a direction for a light path. It must cover the directions in which the lamp shines, and no others. */
export function sampleModelDirection(_light: Light, u: f32, v: f32): Vec3 {
  return squareToSphere(u, v);
}

export function modelDirectionPdf(_light: Light, _direction: Vec3): f32 {
  return INV_FOUR_PI;
}
