// Where the light that matters to one cell of space comes from: four lobes, one in each lane of a vector.
//
// A lobe is a blurred ellipse on a plane in space, so it can fit a thin gap, and stays on it across a large cell
// (parallax, as in Ruppert et al. 2020). With t the squared distance from its centre, in widths, its pdf on the plane
// is (1 + t²)^(−3/2) / π. The flat top suits a bright patch with edges, and the long tail forgives a poor fit.
import { unitCircle } from '../../math/elementary';
import { ALMOST_ONE, clamp, INV_PI, max } from '../../math/scalar';
import {
  broadcast,
  broadcastX,
  broadcastY,
  broadcastZ,
  cross,
  dot,
  length,
  lengthSquared,
  maxLanes,
  minus,
  over,
  plus,
  plusScaled,
  scale,
  sum,
  times,
  Vec3,
  vec3,
  wOf,
  xOf,
  yOf,
  zOf,
} from '../../math/vector';

export const LOBES = 4;
/** A point that is nearer to a lobe's plane than this, or beyond it, sees the lobe as if from this height. */
const MIN_HEIGHT: f32 = 0.1;
/** Directions that graze a lobe's plane more than this are not drawn from it. */
const MIN_COSINE: f32 = 1e-3;

export function sumOfLanes(lanes: v128): f32 {
  return sum(lanes) + wOf(lanes);
}

/** A lane of the vector that lies `offset` bytes into a record. */
export function laneOf<R>(record: R, offset: usize, lane: i32): f32 {
  return load<f32>(changetype<usize>(record) + offset + ((lane as usize) << 2));
}

function setLane<R>(record: R, offset: usize, lane: i32, value: f32): void {
  store<f32>(changetype<usize>(record) + offset + ((lane as usize) << 2), value);
}

/** A vector for each lobe. */
@unmanaged
class LaneVectors {
  xs: v128;
  ys: v128;
  zs: v128;

  dot(vector: Vec3): v128 {
    const flat = plus(times(this.xs, broadcastX(vector)), times(this.ys, broadcastY(vector)));
    return plus(flat, times(this.zs, broadcastZ(vector)));
  }

  get(lane: i32): Vec3 {
    return vec3(laneOf(this, 0, lane), laneOf(this, 16, lane), laneOf(this, 32, lane));
  }

  set(lane: i32, vector: Vec3): void {
    setLane(this, 0, lane, xOf(vector));
    setLane(this, 16, lane, yOf(vector));
    setLane(this, 32, lane, zOf(vector));
  }
}

/** One lobe, as its mixture's origin sees it. Lengths are in units of the distance to its centre. */
@unmanaged
export class Ellipse {
  /** The unit vector to its centre. */
  axis: Vec3;
  /** Across the axis, the unit vector along which `width` is measured. `height` is at right angles to both. */
  tangent: Vec3;
  width: f32;
  height: f32;
  /** Its plane's normal is axis + tilt · tangent. A long gap that is seen at a slant needs it. */
  tilt: f32;
  /** One over the distance to its centre; 0 for the sky. */
  inverseDistance: f32;
  /** Of drawing a bounce from it. */
  probability: f32;
}

/** Where a ray meets each lobe's plane. */
@unmanaged
export class LobeHits {
  // From the centre, in widths and heights.
  xs: v128;
  ys: v128;
  /** (1 + t²)^(−1/2). */
  falloffs: v128;
  /** One over the dot product of the ray's direction and the normal; 0 if it misses the plane. */
  secants: v128;
}

/** A lane of zeros holds no lobe. An `offset` is that of a point from `origin`. */
@unmanaged
export class LobeMixture {
  // These nine are the `LaneVectors` of `normals`, `acrosses` and `ups`.
  normalXs: v128;
  normalYs: v128;
  normalZs: v128;
  acrossXs: v128;
  acrossYs: v128;
  acrossZs: v128;
  upXs: v128;
  upYs: v128;
  upZs: v128;
  inverseDistances: v128;
  probabilities: v128;
  /** Each lobe's pdf at its centre, times its probability. */
  peaks: v128;
  /** The point from which the lobes are described. */
  origin: Vec3;
  /** That a bounce is drawn from any lobe. What it leaves of 1 goes to the BSDF or the phase function. */
  probability: f32;

  /** Each has a dot product of 1 with its lobe's axis. */
  normals(): LaneVectors {
    return changetype<LaneVectors>(this);
  }

  /** The tangents, over the widths. */
  acrosses(): LaneVectors {
    return changetype<LaneVectors>(changetype<usize>(this) + offsetof<LobeMixture>('acrossXs'));
  }

  /** The bitangents, over the heights. */
  ups(): LaneVectors {
    return changetype<LaneVectors>(changetype<usize>(this) + offsetof<LobeMixture>('upXs'));
  }

  private probabilityOf(lane: i32): f32 {
    return laneOf(this, offsetof<LobeMixture>('probabilities'), lane);
  }

  /** Takes away every lobe. */
  clear(): void {
    memory.fill(changetype<usize>(this), 0, offsetof<LobeMixture>('origin'));
    this.probability = 0;
  }

  get(lane: i32, lobe: Ellipse): void {
    const across = this.acrosses().get(lane);
    lobe.width = 1 / length(across);
    lobe.height = 1 / length(this.ups().get(lane));
    lobe.tangent = scale(across, lobe.width);
    lobe.axis = cross(lobe.tangent, scale(this.ups().get(lane), lobe.height));
    lobe.tilt = dot(this.normals().get(lane), lobe.tangent);
    lobe.inverseDistance = laneOf(this, offsetof<LobeMixture>('inverseDistances'), lane);
    lobe.probability = this.probabilityOf(lane);
  }

  /** The lane must be empty. */
  set(lane: i32, lobe: Ellipse): void {
    this.probability += lobe.probability;
    this.normals().set(lane, plusScaled(lobe.axis, lobe.tangent, lobe.tilt));
    this.acrosses().set(lane, scale(lobe.tangent, 1 / lobe.width));
    this.ups().set(lane, scale(cross(lobe.axis, lobe.tangent), 1 / lobe.height));
    setLane(this, offsetof<LobeMixture>('inverseDistances'), lane, lobe.inverseDistance);
    setLane(this, offsetof<LobeMixture>('probabilities'), lane, lobe.probability);
    setLane(this, offsetof<LobeMixture>('peaks'), lane, (lobe.probability * INV_PI) / (lobe.width * lobe.height));
  }

  /** Each lobe's pdf per solid angle, times its probability. */
  pdfs(offset: Vec3, direction: Vec3, hits: LobeHits | null): v128 {
    const parallax = this.inverseDistances;
    const cosines = this.normals().dot(direction);
    const secants = v128.and(over(broadcast(1), cosines), f32x4.gt(cosines, broadcast(MIN_COSINE)));
    const heights = maxLanes(broadcast(MIN_HEIGHT), minus(broadcast(1), times(parallax, this.normals().dot(offset))));
    const distances = times(heights, secants);
    const xs = plus(times(parallax, this.acrosses().dot(offset)), times(distances, this.acrosses().dot(direction)));
    const ys = plus(times(parallax, this.ups().dot(offset)), times(distances, this.ups().dot(direction)));
    const ts = plus(times(xs, xs), times(ys, ys));
    const falloffs = over(broadcast(1), f32x4.sqrt(plus(broadcast(1), times(ts, ts))));
    if (hits) {
      hits.xs = xs;
      hits.ys = ys;
      hits.falloffs = falloffs;
      hits.secants = secants;
    }
    const perSolidAngle = times(times(this.peaks, secants), times(distances, distances));
    return times(times(perSolidAngle, falloffs), times(falloffs, falloffs));
  }

  /** Per solid angle. Its integral is `probability`. */
  pdf(position: Vec3, direction: Vec3): f32 {
    return sumOfLanes(this.pdfs(minus(position, this.origin), direction, null));
  }

  /**
   * A unit vector; or zero, for the few that `pdf` leaves out. `u` is uniform below `probability`. It chooses the lobe
   * and is then used again, so that points which are stratified in two dimensions are so over the whole mixture.
   */
  sample(position: Vec3, u: f32, v: f32): Vec3 {
    const probabilities = this.probabilities;
    const pairs = plus(probabilities, v128.shuffle<f32>(broadcast(0), probabilities, 0, 4, 5, 6));
    const ends = plus(pairs, v128.shuffle<f32>(broadcast(0), pairs, 0, 0, 4, 5));
    const passed = f32x4.le(ends, broadcast(u));
    const lane = popcnt<i32>(i32x4.bitmask(passed));
    // Rounding can leave `u` just beyond the last lobe.
    if (lane === LOBES) return broadcast(0);
    const within = (u - sumOfLanes(v128.and(probabilities, passed))) / this.probabilityOf(lane);
    return this.sampleLobe(lane, minus(position, this.origin), clamp(within, 0, ALMOST_ONE), v);
  }

  private sampleLobe(lane: i32, offset: Vec3, u: f32, v: f32): Vec3 {
    const normal = this.normals().get(lane);
    const across = this.acrosses().get(lane);
    const up = this.ups().get(lane);
    const shift = scale(offset, laneOf(this, offsetof<LobeMixture>('inverseDistances'), lane));
    const point = scale(unitCircle(v), sqrt<f32>(u / sqrt<f32>((1 - u) * (1 + u))));
    const height = max(MIN_HEIGHT, 1 - dot(normal, shift));
    const sideways = scale(across, (xOf(point) - dot(across, shift)) / lengthSquared(across));
    const upwards = scale(up, (yOf(point) - dot(up, shift)) / lengthSquared(up));
    const lateral = plus(sideways, upwards);
    const axis = cross(across, up);
    const direction = plusScaled(lateral, axis, (height - dot(normal, lateral)) / dot(normal, axis));
    const distance = length(direction);
    return height > MIN_COSINE * distance ? scale(direction, 1 / distance) : broadcast(0);
  }
}
