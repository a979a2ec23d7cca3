// Resampled importance sampling (Talbot et al. 2005): several samples of the lights, of which one gets a shadow ray.
import { absLanes, floorLanes } from '../math/lanes';
import { ALMOST_ONE, max, min } from '../math/scalar';
import { average, dot, isBlack, minus, plusScaled, scale, Vec3, wOf, zOf } from '../math/vector';
import { copyRecord } from '../memory/arrays';
import { borrow } from '../memory/scratch';
import { LightSample } from '../records/light';
import { sampleLight } from './lights';

/** Under 10,000 lamps, more cost more than they gain. */
const CANDIDATES = 3;
/** A BSDF may take light from a little below the shading normal's horizon. */
const MIN_COSINE: f32 = 0.01;

/**
 * As `sampleLight`, but it keeps one of its candidates by the irradiance that each would give, and the w of `u`. The
 * sample's `pdf` is that of a candidate, which suits MIS; the weight of the choice is in its `radiance`.
 */
export function resampleLight(point: Vec3, normal: Vec3, u: v128, sample: LightSample): bool {
  const share: f32 = 1 / (CANDIDATES as f32);
  const candidate = borrow<LightSample>();
  let choice = wOf(u);
  let total: f32 = 0;
  let kept: f32 = 0;
  for (let index = 0; index < CANDIDATES; index++) {
    // Each candidate has its own stratum of the lights, and a shifted copy of the point, so all stay well spread.
    const shifted = plusScaled(u, f32x4(0.618034, share, 0, 0), index as f32);
    const stratum = min(ALMOST_ONE, (zOf(u) + (index as f32)) * share);
    const numbers = f32x4.replace_lane(minus(shifted, floorLanes(shifted)), 2, stratum);
    if (!sampleLight(point, normal, numbers, candidate)) continue;
    const cosine: f32 = isBlack(normal) ? 1 : max(MIN_COSINE, dot(normal, candidate.direction));
    const weight = (average(absLanes(candidate.radiance)) * cosine) / candidate.pdf;
    if (!(weight > 0)) continue;
    total += weight;
    const probability = weight / total;
    if (choice < probability) {
      copyRecord<LightSample>(sample, candidate);
      kept = weight;
      choice /= probability;
    } else {
      choice = (choice - probability) / (1 - probability);
    }
    choice = min(ALMOST_ONE, choice);
  }
  if (kept === 0) return false;
  sample.radiance = scale(sample.radiance, (share * total) / kept);
  return true;
}
