// What training paths remember of their vertices.
import { max, min } from '../../math/scalar';
import { average, broadcast, length, minus, Spectrum, Vec3, wOf } from '../../math/vector';
import { Records } from '../../memory/arrays';
import { borrowRecords } from '../../memory/scratch';

/** A vertex, and the light that it found. Radiance is over `reflectanceOf` the vertex, by the mean of its channels. */
@unmanaged
export class TrainingSample {
  /** The fourth lane holds a second estimate of `direct`. */
  position: Vec3;
  /** That of its bounce, or zero if that was specular or failed. The fourth lane holds the brightness of its block. */
  direction: Vec3;
  /** Samples are thinned out by it. */
  weight: f32;
  /** What a unit of radiance here gives the pixel, relative to the `errorScale` of its block of the picture, per weight. */
  importance: f32;
  /** What the bounce reported. */
  radiance: f32;
  /** The pdf with which it was drawn, over `scatteringPdf`. */
  pdfRatio: f32;
  /** With which the BSDF or the phase function alone takes that direction. */
  scatteringPdf: f32;
  /** What next-event estimation reported. */
  direct: f32;
  /** One over the distance to the next vertex; 0 if there was none. */
  inverseDistance: f32;
  /** A `Facing`, as a float like the other fields. */
  facing: f32;

  /** Takes two estimates of the direct light. */
  setDirect(first: f32, second: f32): void {
    this.direct = first;
    this.position = f32x4.replace_lane(this.position, 3, second);
  }

  /** An unbiased estimate of the variance of `direct` at this very point. */
  directVariance(): f64 {
    const second = wOf(this.position);
    const difference = (this.direct - second) as f64;
    // A black first estimate gets no second, so its mirror image counts twice.
    return difference * difference * (second > 0 ? 0.5 : 1);
  }

  /** How many samples it stands for, times their importance. */
  share(): f32 {
    return this.weight * this.importance;
  }
}

/** A sample whose path is still being traced. Its `importance` is not yet relative, and its `radiance` is unknown. */
@unmanaged
class OpenSample extends TrainingSample {
  /** What the pixel got between this sample and the next. */
  contribution: f32;
  /** The share of the next sample's light that counts for this one. */
  carry: f32;
}

/** The most samples of one path. Later vertices are not recorded. */
export const MAX_SAMPLES = 24;
/** The λ of `TrainingLog.close`. */
const CARRY: f32 = 0.6;
const MAX_INVERSE_DISTANCE: f32 = 1e4;

@unmanaged
export class TrainingLog {
  samples: Records<OpenSample>;
  count: i32;
  /** Where those of the current path start. */
  first: i32;
  /** The sample at the path's latest vertex, if it has one. */
  latest: TrainingSample | null;
  /** The sample that the light now found is credited to. */
  open: OpenSample | null;

  /** Borrows room for so many paths. */
  reserve(paths: i32): void {
    this.samples = borrowRecords<OpenSample>(paths * MAX_SAMPLES);
  }

  clear(): void {
    this.count = 0;
    this.first = 0;
    this.latest = null;
    this.open = null;
  }

  /** Call it at every vertex. */
  arrive(position: Vec3): void {
    const latest = this.latest;
    if (latest) latest.inverseDistance = min(MAX_INVERSE_DISTANCE, 1 / length(minus(position, latest.position)));
    this.latest = null;
  }

  /**
   * Ends the open sample's stretch of the path, when the pixel has `radiance`. The rest of the path is `expected` to
   * give so much more, or −1 if that is unknown. A blend of that and of what it does give is far less noisy than the
   * latter alone (the λ-return of Sutton 1988). It steers the guide only, so it biases no picture.
   */
  close(radiance: Spectrum, expected: f32): void {
    const open = this.open;
    if (!open || this.count - this.first === MAX_SAMPLES) return;
    open.carry = expected < 0 ? 1 : CARRY;
    open.contribution += average(radiance) + (1 - open.carry) * expected;
    this.open = null;
  }

  /** Starts a sample as one without a direction. The caller fills in the rest. `radiance` is the pixel's so far. */
  leave(position: Vec3, radiance: Spectrum): TrainingSample | null {
    if (this.count - this.first === MAX_SAMPLES) return null;
    const sample = this.samples.at(this.count++);
    sample.position = f32x4.replace_lane(position, 3, 0);
    sample.direction = broadcast(0);
    sample.scatteringPdf = 1;
    sample.pdfRatio = 1;
    sample.inverseDistance = 0;
    sample.contribution = -average(radiance);
    sample.carry = 0;
    this.latest = sample;
    this.open = sample;
    return sample;
  }

  /** Describes the bounce from the path's latest vertex. */
  bounce(direction: Vec3, scatteringPdf: f32, pdfRatio: f32): void {
    const latest = this.latest;
    if (!latest) return;
    latest.direction = f32x4.replace_lane(direction, 3, 0);
    latest.scatteringPdf = scatteringPdf;
    latest.pdfRatio = pdfRatio;
  }

  /** Credits each sample with the light that came after it. */
  endPath(radiance: Spectrum): void {
    const open = this.open;
    if (open) open.contribution += average(radiance);
    let later: f32 = 0;
    for (let index = this.count - 1; index >= this.first; index--) {
      const sample = this.samples.at(index);
      later = max(0, sample.contribution + sample.carry * later);
      sample.radiance = later / sample.importance;
    }
    this.first = this.count;
    this.latest = null;
    this.open = null;
  }
}
