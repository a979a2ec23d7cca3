// A step of expectation-maximisation for a mixture: sums over a cell's samples, and the lobes that they imply.
import { clamp, max, square } from '../../math/scalar';
import { cross, dot, length, minus, normalize, plus, plusScaled, scale, times, Vec3 } from '../../math/vector';
import { Ellipse, LobeHits, LobeMixture, laneOf } from './mixture';

const MIN_WIDTH: f32 = 1e-3;
const MAX_WIDTH: f32 = 2;
const MAX_TILT: f32 = 2;
/** In units of one over the cell's radius. */
export const MAX_INVERSE_DISTANCE: f32 = 2;
// How many samples the priors of the distance and of the tilt are worth.
const DISTANCE_PRIOR: f32 = 3;
const TILT_PRIOR: f32 = 1;
/** Under a lobe's own pdf, the mean of falloff · x² is a quarter. A little more than 4 errs on the safe side. */
const SPREAD: f32 = 4.3;
/** The variance of a lobe that rests on one sample. */
const PRIOR_VARIANCE: f32 = 0.15;

/** x and y are as in `LobeHits`, and a and b are their derivatives by the lobe's inverse distance. */
@unmanaged
export class LobeSums {
  /** Of the light that each lobe accounts for, and of its squares. */
  mass: v128;
  massSquared: v128;
  /** Of that light times the falloff, which keeps outliers from pulling at the lobe. The rest are weighted so. */
  robustMass: v128;
  x: v128;
  y: v128;
  xx: v128;
  xy: v128;
  yy: v128;
  a: v128;
  b: v128;
  /** a² + b². */
  slopeSquared: v128;
  /** ax + by. */
  slopeTimesPlace: v128;
  /** c is x times the offset in heights. Times the width and the inverse distance, it is y's derivative by the tilt. */
  c: v128;
  cc: v128;
  cy: v128;
  /** Of the surfaces that the samples met. */
  inverseDistance: v128;

  add(mixture: LobeMixture, hits: LobeHits, masses: v128, offset: Vec3, direction: Vec3, inverseDistance: f32): void {
    const weights = times(masses, hits.falloffs);
    const along = times(mixture.normals().dot(offset), hits.secants);
    const a = minus(mixture.acrosses().dot(offset), times(along, mixture.acrosses().dot(direction)));
    const b = minus(mixture.ups().dot(offset), times(along, mixture.ups().dot(direction)));
    const c = times(hits.xs, mixture.ups().dot(offset));
    const weightedC = times(weights, c);
    const weightedX = times(weights, hits.xs);
    const weightedY = times(weights, hits.ys);
    const weightedA = times(weights, a);
    const weightedB = times(weights, b);
    this.mass = plus(this.mass, masses);
    this.massSquared = plus(this.massSquared, times(masses, masses));
    this.robustMass = plus(this.robustMass, weights);
    this.x = plus(this.x, weightedX);
    this.y = plus(this.y, weightedY);
    this.xx = plus(this.xx, times(weightedX, hits.xs));
    this.xy = plus(this.xy, times(weightedX, hits.ys));
    this.yy = plus(this.yy, times(weightedY, hits.ys));
    this.a = plus(this.a, weightedA);
    this.b = plus(this.b, weightedB);
    this.slopeSquared = plus(this.slopeSquared, plus(times(weightedA, a), times(weightedB, b)));
    this.slopeTimesPlace = plus(this.slopeTimesPlace, plus(times(weightedX, a), times(weightedY, b)));
    this.c = plus(this.c, weightedC);
    this.cc = plus(this.cc, times(weightedC, c));
    this.cy = plus(this.cy, times(weightedC, hits.ys));
    this.inverseDistance = plus(this.inverseDistance, scale(weights, inverseDistance));
  }

  massOf(lane: i32): f32 {
    return laneOf(this, offsetof<LobeSums>('mass'), lane);
  }

  /** The effective sample size: how many samples of equal weight would have the same variance (Kish 1965). */
  effectiveCount(lane: i32): f32 {
    return max(1, square(this.massOf(lane)) / max(1e-30, laneOf(this, offsetof<LobeSums>('massSquared'), lane)));
  }

  /** Fits all of `lobe` but its probability. `radius` is how far the cell's samples are from the origin. */
  refit(lane: i32, radius: f32, lobe: Ellipse): void {
    const x = this.mean(offsetof<LobeSums>('x'), lane);
    const y = this.mean(offsetof<LobeSums>('y'), lane);
    const spread = (SPREAD * laneOf(this, offsetof<LobeSums>('robustMass'), lane)) / this.massOf(lane);
    const xx = spread * square(lobe.width) * (this.mean(offsetof<LobeSums>('xx'), lane) - x * x);
    const yy = spread * square(lobe.height) * (this.mean(offsetof<LobeSums>('yy'), lane) - y * y);
    const xy = spread * lobe.width * lobe.height * (this.mean(offsetof<LobeSums>('xy'), lane) - x * y);

    // Moving and tilting the plane shifts the points at which the rays meet it.
    const approach = this.bestInverseDistance(lane, radius, lobe) - lobe.inverseDistance;
    const turn = this.bestTilt(lane, lobe) - lobe.tilt;
    const turned = turn * lobe.width * lobe.inverseDistance * this.mean(offsetof<LobeSums>('c'), lane);
    const across = lobe.width * (x + approach * this.mean(offsetof<LobeSums>('a'), lane));
    const up = lobe.height * (y + approach * this.mean(offsetof<LobeSums>('b'), lane) + turned);
    const bitangent = cross(lobe.axis, lobe.tangent);
    const centre = plusScaled(plusScaled(lobe.axis, alongWidth(lobe), across), bitangent, up);

    lobe.inverseDistance += approach;
    lobe.tilt += turn;
    shapeByCovariance(lobe, bitangent, xx, xy, yy, this.effectiveCount(lane));
    aimAt(lobe, centre);
  }

  /** Of the field at `offset`. */
  private mean(offset: usize, lane: i32): f32 {
    return laneOf(this, offset, lane) / laneOf(this, offsetof<LobeSums>('robustMass'), lane);
  }

  /**
   * By least squares, where the rays are closest together. That is the gap that they pass through, rather than the
   * surfaces behind it, which serve only as the prior.
   */
  private bestInverseDistance(lane: i32, radius: f32, lobe: Ellipse): f32 {
    const a = this.mean(offsetof<LobeSums>('a'), lane);
    const b = this.mean(offsetof<LobeSums>('b'), lane);
    const variance = max(0, this.mean(offsetof<LobeSums>('slopeSquared'), lane) - a * a - b * b);
    const ofMeans = a * this.mean(offsetof<LobeSums>('x'), lane) + b * this.mean(offsetof<LobeSums>('y'), lane);
    const covariance = this.mean(offsetof<LobeSums>('slopeTimesPlace'), lane) - ofMeans;
    const toSurfaces = this.mean(offsetof<LobeSums>('inverseDistance'), lane) - lobe.inverseDistance;
    const evidence = this.effectiveCount(lane) - 1;
    const prior = DISTANCE_PRIOR * radius * radius;
    const change = (prior * toSurfaces - evidence * covariance) / (prior + evidence * variance);
    return clamp(lobe.inverseDistance + change, 0, MAX_INVERSE_DISTANCE / radius);
  }

  /** Likewise, with a prior of no tilt. */
  private bestTilt(lane: i32, lobe: Ellipse): f32 {
    const slope = lobe.width * lobe.inverseDistance;
    const c = this.mean(offsetof<LobeSums>('c'), lane);
    const variance = slope * slope * max(0, this.mean(offsetof<LobeSums>('cc'), lane) - c * c);
    const cy = this.mean(offsetof<LobeSums>('cy'), lane) - c * this.mean(offsetof<LobeSums>('y'), lane);
    const evidence = this.effectiveCount(lane) - 1;
    const change = -(TILT_PRIOR * lobe.tilt + evidence * slope * cy) / (TILT_PRIOR + evidence * variance);
    return clamp(lobe.tilt + change, -MAX_TILT, MAX_TILT);
  }
}

/** Takes the eigenvectors of a covariance in the lobe's plane as its axes. Few samples give a wide, round lobe. */
function shapeByCovariance(lobe: Ellipse, bitangent: Vec3, xx: f32, xy: f32, yy: f32, count: f32): void {
  const middle: f32 = 0.5 * (xx + yy);
  const half: f32 = 0.5 * (xx - yy);
  const reach = sqrt<f32>(half * half + xy * xy);
  const prior: f32 = (PRIOR_VARIANCE + 2 * middle) / (count * count * count);
  const widening: f32 = 1 + 4 / count;
  lobe.width = sqrt<f32>(max(0, (middle + reach) * widening + prior));
  lobe.height = sqrt<f32>(max(0, (middle - reach) * widening + prior));
  if (!(reach > 1e-12)) return;
  // Of the eigenvector's two forms, this one does not cancel.
  const cosine = half > 0 ? half + reach : xy;
  const sine = half > 0 ? xy : reach - half;
  const tangent = normalize(plusScaled(scale(lobe.tangent, cosine / reach), bitangent, sine / reach));
  lobe.tilt *= dot(tangent, lobe.tangent);
  lobe.tangent = tangent;
}

/** The vector in the lobe's plane that looks like its tangent from the origin. */
function alongWidth(lobe: Ellipse): Vec3 {
  return plusScaled(lobe.tangent, lobe.axis, -lobe.tilt);
}

/** Turns a lobe to face `centre`, which is in units of its present distance. */
export function aimAt(lobe: Ellipse, centre: Vec3): void {
  const shrink: f32 = 1 / length(centre);
  const major = alongWidth(lobe);
  lobe.axis = scale(centre, shrink);
  const across = plusScaled(major, lobe.axis, -dot(major, lobe.axis));
  lobe.tangent = normalize(across);
  lobe.tilt = clamp(-dot(major, lobe.axis) / length(across), -MAX_TILT, MAX_TILT);
  lobe.width = clamp(lobe.width * length(across) * shrink, MIN_WIDTH, MAX_WIDTH);
  lobe.height = clamp(lobe.height * shrink, MIN_WIDTH, MAX_WIDTH);
  lobe.inverseDistance *= shrink;
}
