// What training paths remember of their bounces.
import { max, min } from '../../math/scalar';
import { average, length, minus, Spectrum, Vec3 } from '../../math/vector';
import { Records } from '../../memory/arrays';

/**
 * A bounce, and the light that the rest of the path found. Samples are thinned out by weight, so `relativeContribution`, `throughput`
 * and `contribution` are each per unit of weight. Colours count by the mean of their channels.
 */
@unmanaged
export class TrainingSample {
  position: Vec3;
  direction: Vec3;
  weight: f32;
  /** The path's throughput before the bounce. */
  throughput: f32;
  /** What the rest of the path gave its pixel. */
  contribution: f32;
  /** The same, relative to the brightness of that part of the picture. */
  relativeContribution: f32;
  /** The radiance that the bounce would have reported, had the BSDF alone drawn it. */
  unguidedRadiance: f32;
  /** With which the BSDF or the phase function alone takes that direction. */
  scatteringPdf: f32;
  /** One over the distance to the next vertex; 0 if there was none. */
  inverseDistance: f32;
  /** A `Facing`, as a float like the other fields. */
  facing: f32;
}

/** The most samples of one path. Later bounces are not recorded. */
export const MAX_SAMPLES = 24;
const MAX_INVERSE_DISTANCE: f32 = 1e4;

@unmanaged
export class TrainingLog {
  samples: Records<TrainingSample>;
  count: i32;
  /** Where those of the current path start. */
  first: i32;
  /** Whether the last one's next vertex is still to come. */
  awaitsVertex: bool;

  clear(): void {
    this.count = 0;
    this.first = 0;
    this.awaitsVertex = false;
  }

  arrive(position: Vec3): void {
    if (!this.awaitsVertex) return;
    const last = this.samples.at(this.count - 1);
    last.inverseDistance = min(MAX_INVERSE_DISTANCE, 1 / length(minus(position, last.position)));
    this.awaitsVertex = false;
  }

  /** The caller fills in the rest. `radiance` is the path's radiance so far. */
  leave(position: Vec3, direction: Vec3, radiance: Spectrum): TrainingSample | null {
    if (this.count - this.first === MAX_SAMPLES) return null;
    const sample = this.samples.at(this.count++);
    sample.position = f32x4.replace_lane(position, 3, 0);
    sample.direction = f32x4.replace_lane(direction, 3, 0);
    sample.contribution = -average(radiance);
    sample.inverseDistance = 0;
    this.awaitsVertex = true;
    return sample;
  }

  /** Credits each bounce with the light that came after it. */
  endPath(radiance: Spectrum): void {
    for (; this.first < this.count; this.first++) {
      const sample = this.samples.at(this.first);
      sample.contribution = max(0, sample.contribution + average(radiance));
      sample.unguidedRadiance *= sample.contribution;
    }
    this.awaitsVertex = false;
  }
}
