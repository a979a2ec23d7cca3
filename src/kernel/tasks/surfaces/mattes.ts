// How much of a pixel each object and each material covers, for Cryptomatte (Friedman and Jones 2015).
import { sampleCameraRay } from '../../film/camera-ray';
import { max } from '../../math/scalar';
import { Slice } from '../../memory/arrays';
import { borrow, borrowSlice } from '../../memory/scratch';
import { CameraSample } from '../../records/ray';
import { Sampler } from '../../records/sampler';
import { Surface } from '../../records/surface';
import { SurfaceLayers } from '../../records/surface-layers';
import { keyOfPixel, startSampleOf } from '../../sampling/sampler';
import { useTimeOfSample } from '../../sampling/time';
import { coverageOf, nextHit } from './coverage';
import { materialLabel, objectLabel } from './labels';
import { emitFloat, emitLabel } from './words';

/** These are the picture's own first samples, so that the edges line up. */
const SAMPLES = 64;
/** As `MATTE_RANKS` on the host. */
const RANKS = 6;
/** Labels that a pixel can tell apart. It takes many veils in a row to meet more, and those are left out. */
const MAX_LABELS = 256;
/** A ray ends when less of it than this is left. */
const MIN_SHARE: f32 = 1.0 / 4096.0;

@unmanaged
class CoverageTally {
  count: i32;
  labels: Slice<u32>;
  weights: Slice<f32>;

  add(label: u32, weight: f32): void {
    let at = 0;
    while (at < this.count && this.labels.get(at) !== label) at++;
    if (at === MAX_LABELS) return;
    this.weights.set(at, at < this.count ? this.weights.get(at) + weight : weight);
    this.labels.set(at, label);
    if (at === this.count) this.count++;
  }

  /** Emits the largest weights first, as shares of `total`. That uses them up. */
  emitRanks(total: f32): void {
    // A filter's negative lobes can take a coverage below 0, and so the sum of the others above 1.
    let positive: f32 = 0;
    for (let at = 0; at < this.count; at++) positive += max(0, this.weights.get(at));
    const whole = max(total, positive);
    for (let rank = 0; rank < RANKS; rank++) {
      let best = 0;
      for (let at = 1; at < this.count; at++) if (this.weights.get(at) > this.weights.get(best)) best = at;
      const isUsed = this.count > 0 && this.weights.get(best) > 0;
      emitLabel(isUsed ? this.labels.get(best) : 0);
      emitFloat(isUsed ? this.weights.get(best) / whole : 0);
      this.weights.set(best, 0);
    }
  }
}

function borrowTally(): CoverageTally {
  const tally = borrow<CoverageTally>();
  tally.count = 0;
  tally.labels = borrowSlice<u32>(MAX_LABELS);
  tally.weights = borrowSlice<f32>(MAX_LABELS);
  return tally;
}

export function emitMattes(layers: SurfaceLayers, x: i32, y: i32, sampler: Sampler): void {
  const sample = borrow<CameraSample>();
  const surface = borrow<Surface>();
  const objects = borrowTally();
  const materials = borrowTally();
  const key = keyOfPixel(sampler, x, y);
  let total: f32 = 0;
  for (let pass = 0; pass < SAMPLES; pass++) {
    startSampleOf(sampler, key, pass);
    useTimeOfSample(sampler);
    const weight = sampleCameraRay(sample, x, y, sampler);
    if (sample.weight === 0) continue;
    total += weight;
    for (let share: f32 = 1; share >= MIN_SHARE && nextHit(sample, surface); ) {
      const covered = share * coverageOf(surface, sample.direction);
      if (covered === 0) continue;
      objects.add(objectLabel(layers, surface), weight * covered);
      materials.add(materialLabel(layers, surface), weight * covered);
      share -= covered;
    }
  }
  objects.emitRanks(total);
  materials.emitRanks(total);
}
