// Interference in a thin film, integrated over the spectrum (Belcour and Barla 2017), in the unpolarised form of
// KHR_materials_iridescence.
import { exp4, sinTurns } from '../math/elementary';
import { lerp, square } from '../math/scalar';
import {
  broadcast,
  maxLanes,
  minLanes,
  minus,
  over,
  plus,
  plusScaled,
  Spectrum,
  scale,
  times,
  vec3,
  wOf,
  xOf,
  yOf,
  zOf,
} from '../math/vector';
import { fresnelHeadOn, fresnelSchlick, refractedCosine, schlickWeight } from './fresnel';

@unmanaged
export class ThinFilm {
  /** How much of the surface it covers. */
  weight: f32;
  eta: f32;
  /** In nanometres. */
  thickness: f32;
}

/** The colour of light whose spectrum is cos(2π·`pathDifference`/λ), with both lengths in nanometres. */
function fringeColor(pathDifference: f32): Spectrum {
  // The paper fits the CIE curves with Gaussians over 1/λ: one each for X, Y and Z, and a second for X.
  const areas = f32x4(0.84659, 1.00023, 1.00112, 0.15387);
  const centres = f32x4(1.681e-3, 1.7953e-3, 2.2084e-3, 2.2399e-3);
  const decays = f32x4(1.70855e-7, 3.67331e-7, 2.61035e-7, 1.78766e-7);
  const cosines = sinTurns(plusScaled(broadcast(0.25), centres, pathDifference));
  const xyz = times(times(areas, cosines), exp4(scale(decays, -square(pathDifference))));
  const fromX = scale(vec3(3.2404542, -0.969266, 0.0556434), xOf(xyz) + wOf(xyz));
  const fromXY = plusScaled(fromX, vec3(-1.5371385, 1.8760108, -0.2040259), yOf(xyz));
  return plusScaled(fromXY, vec3(-0.4985314, 0.041556, 1.0572252), zOf(xyz));
}

/** The reflectance of the film on a base that would reflect `headOn` without it. */
export function filmReflectance(film: ThinFilm, cosine: f32, headOn: Spectrum): Spectrum {
  const one = broadcast(1);
  const refracted = refractedCosine(cosine, film.eta);
  if (refracted === 0) return one;
  const top = lerp(fresnelHeadOn(film.eta), 1, schlickWeight(cosine));
  // The base counts as a dielectric. The amplitude is negative where its index is below the film's.
  const bare = f32x4.sqrt(minLanes(headOn, one));
  const ofFilm: f32 = (film.eta - 1) / (film.eta + 1);
  const amplitude = over(minus(bare, broadcast(ofFilm)), minus(one, scale(bare, ofFilm)));
  const bottom = fresnelSchlick(refracted, times(amplitude, amplitude));
  const roundTrip = minLanes(scale(bottom, top), broadcast(0.9999));
  const fromInside = over(scale(bottom, square(1 - top)), minus(one, roundTrip));
  // A reflection off a denser medium shifts the phase by π, so a round trip changes the sign or keeps it.
  const signs = v128.and(scale(amplitude, -ofFilm), i32x4.splat(0x80000000));
  const step = v128.or(f32x4.sqrt(roundTrip), signs);
  const pathDifference: f32 = 2 * film.eta * film.thickness * refracted;
  const orders = times(step, plus(fringeColor(pathDifference), times(step, fringeColor(2 * pathDifference))));
  const fringes = times(minus(fromInside, broadcast(1 - top)), orders);
  return minLanes(one, maxLanes(broadcast(0), plusScaled(plus(broadcast(top), fromInside), fringes, 2)));
}
