// A pixel's running sums. They are doubles, added to in the order of the passes, so that no grouping of passes into
// units changes a bit and 1e8 samples do not drift.
import { Spectrum, Vec3, xOf, yOf, zOf } from '../math/vector';

@unmanaged
export class PixelSums {
  red: f64;
  green: f64;
  blue: f64;
  weight: f64;
  redSquared: f64;
  greenSquared: f64;
  blueSquared: f64;
  count: f64;

  add(radiance: Spectrum, weight: f32): void {
    const red = (xOf(radiance) as f64) * (weight as f64);
    const green = (yOf(radiance) as f64) * (weight as f64);
    const blue = (zOf(radiance) as f64) * (weight as f64);
    this.red += red;
    this.green += green;
    this.blue += blue;
    this.weight += weight as f64;
    this.redSquared += red * red;
    this.greenSquared += green * green;
    this.blueSquared += blue * blue;
    this.count += 1;
  }
}

/** For the layers that guide a denoiser. */
@unmanaged
export class FeatureSums {
  red: f64;
  green: f64;
  blue: f64;
  normalX: f64;
  normalY: f64;
  normalZ: f64;
  depth: f64;
  /** Samples that have a depth. */
  hits: f64;
  keep: f64;
  count: f64;

  addLook(albedo: Spectrum, normal: Vec3): void {
    this.red += xOf(albedo) as f64;
    this.green += yOf(albedo) as f64;
    this.blue += zOf(albedo) as f64;
    this.normalX += xOf(normal) as f64;
    this.normalY += yOf(normal) as f64;
    this.normalZ += zOf(normal) as f64;
  }
}
