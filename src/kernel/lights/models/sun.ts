import { broadcast, Spectrum, Vec3 } from '../../math/vector';
import { Light, LightSample } from '../../records/light';
import { conePdf, isInCone, sampleCone } from '../cone';
import { setDistantSample } from '../distant';

/** A cap of the sky with one radiance. */
@unmanaged
export class SunLight extends Light {
  readonly towards: Vec3;
  readonly radiance: Spectrum;
  /** As in cone.ts. */
  readonly height: f32;
}

export function sampleSun(sun: SunLight, u: f32, v: f32, sample: LightSample): bool {
  return setDistantSample(sampleCone(sun.towards, sun.height, u, v), sun.radiance, conePdf(sun.height), sample);
}

export function sunSkyRadiance(sun: SunLight, direction: Vec3): Spectrum {
  return isInCone(sun.towards, sun.height, direction) ? sun.radiance : broadcast(0);
}

export function sunSkyPdf(sun: SunLight, direction: Vec3): f32 {
  return isInCone(sun.towards, sun.height, direction) ? conePdf(sun.height) : 0;
}
