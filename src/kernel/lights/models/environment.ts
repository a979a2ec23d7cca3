// A latitude-longitude map: u = atan2(z, x)/2π + ½, and v runs from 0 at −Y to 1 at +Y.
import { atan2Lanes, unitCircle } from '../../math/elementary';
import { Affine } from '../../math/frame';
import { INV_PI, INV_TWO_PI, square } from '../../math/scalar';
import { Spectrum, times, Vec3, vec3, xOf, yOf, zOf } from '../../math/vector';
import { Light, LightSample } from '../../records/light';
import { Texture } from '../../records/texture';
import { ImportanceMap, sampleTexture, texturePdf } from '../../textures/importance';
import { colorAtUv } from '../../textures/texture';
import { setDistantSample } from '../distant';

@unmanaged
export class EnvironmentLight extends Light {
  readonly scale: Spectrum;
  /** Orthonormal. */
  readonly toWorld: Affine;
  readonly radiance: Texture;
  /** For light sampling: it leaves the dim part of the sky to the BSDF's samples (Karlík et al. 2019). */
  readonly compensated: ImportanceMap;
  /** For starting light paths, which have no other technique to be combined with. */
  readonly proportional: ImportanceMap;
}

function mapFor(sky: EnvironmentLight, withoutMis: bool): ImportanceMap {
  return withoutMis ? sky.proportional : sky.compensated;
}

/** (u, v, sin θ) */
function mapPosition(sky: EnvironmentLight, direction: Vec3): Vec3 {
  const local = sky.toWorld.transposed(direction);
  const sine = sqrt<f32>(square(xOf(local)) + square(zOf(local)));
  const angles = atan2Lanes(vec3(zOf(local), sine, 0), vec3(xOf(local), -yOf(local), 0));
  return vec3(xOf(angles) * INV_TWO_PI + 0.5, yOf(angles) * INV_PI, sine);
}

/** From a pdf over the map to one per solid angle. At the poles themselves there is none. */
function perSolidAngle(pdf: f32, sine: f32): f32 {
  return sine > 1e-12 ? (pdf * INV_TWO_PI * INV_PI) / sine : 0;
}

function radianceOnMap(sky: EnvironmentLight, place: Vec3): Spectrum {
  return times(colorAtUv(sky.radiance, xOf(place), yOf(place)), sky.scale);
}

export function environmentSkyRadiance(sky: EnvironmentLight, direction: Vec3): Spectrum {
  return radianceOnMap(sky, mapPosition(sky, direction));
}

export function environmentSkyPdf(sky: EnvironmentLight, direction: Vec3, withoutMis: bool): f32 {
  const place = mapPosition(sky, direction);
  return perSolidAngle(texturePdf(mapFor(sky, withoutMis), xOf(place), yOf(place)), zOf(place));
}

export function sampleEnvironment(sky: EnvironmentLight, u: f32, v: f32, withoutMis: bool, sample: LightSample): bool {
  const place = sampleTexture(mapFor(sky, withoutMis), u, v);
  const longitude = unitCircle(xOf(place) - 0.5);
  const polar = unitCircle(0.5 * yOf(place));
  const sine = yOf(polar);
  const direction = sky.toWorld.vector(vec3(xOf(longitude) * sine, -xOf(polar), yOf(longitude) * sine));
  return setDistantSample(direction, radianceOnMap(sky, place), perSolidAngle(zOf(place), sine), sample);
}
