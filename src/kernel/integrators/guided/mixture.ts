// Where the light that matters to one cell of space comes from: four round lobes, one in each lane of a vector.
//
// Each lobe faces a point rather than a direction (Ruppert et al. 2020), so it stays sharp across a large cell. Its
// pdf falls as 1/(1 + sharpness·versine)³, where the versine is 1 − cos θ from its axis. Unlike von Mises and Fisher's
// lobe this takes no exponential, and its long tail forgives a poor fit.
import { around } from '../../math/frame';
import { INV_FOUR_PI, max, min } from '../../math/scalar';
import {
  broadcast,
  broadcastX,
  broadcastY,
  broadcastZ,
  minus,
  over,
  plus,
  scale,
  sum,
  times,
  Vec3,
  vec3,
  wOf,
} from '../../math/vector';
import { squareToCone } from '../../math/warp';
import { Slice } from '../../memory/arrays';

export const LOBES = 4;

export function sumOfLanes(lanes: v128): f32 {
  return sum(lanes) + wOf(lanes);
}

export function squaredLengths(xs: v128, ys: v128, zs: v128): v128 {
  return plus(plus(times(xs, xs), times(ys, ys)), times(zs, zs));
}

@unmanaged
export class LobeMixture {
  // The points that the lobes face, in homogeneous coordinates: from p, the axis is along (x, y, z) − inverseDistance·p.
  xs: v128;
  ys: v128;
  zs: v128;
  /** About one over the distance to the point; 0 for the sky. */
  inverseDistance: v128;
  sharpness: v128;
  /** Of drawing a bounce from each lobe. What they leave of 1 goes to the BSDF or the phase function. */
  probabilities: v128;
  /** Each lobe's pdf along its axis, times its probability. */
  peaks: v128;

  setShapes(sharpness: v128, probabilities: v128): void {
    const atOpposite = plus(broadcast(1), scale(sharpness, 2));
    this.sharpness = sharpness;
    this.probabilities = probabilities;
    this.peaks = times(
      scale(probabilities, INV_FOUR_PI),
      over(times(atOpposite, atOpposite), plus(broadcast(1), sharpness)),
    );
  }

  /** The lobes' pdfs, each times its probability, where their `falloffs` are these. */
  pdfs(falloffs: v128): v128 {
    return times(times(this.peaks, falloffs), times(falloffs, falloffs));
  }

  falloffs(versines: v128): v128 {
    return over(broadcast(1), plus(broadcast(1), times(this.sharpness, versines)));
  }
}

function laneAt(record: usize, offset: usize, lane: i32): f32 {
  return changetype<Slice<f32>>(record + offset).get(lane);
}

/** A mixture as one point sees it. */
@unmanaged
export class OrientedLobes {
  // The unit axes.
  xs: v128;
  ys: v128;
  zs: v128;
  mixture: LobeMixture;

  orient(mixture: LobeMixture, point: Vec3): void {
    const xs = minus(mixture.xs, times(mixture.inverseDistance, broadcastX(point)));
    const ys = minus(mixture.ys, times(mixture.inverseDistance, broadcastY(point)));
    const zs = minus(mixture.zs, times(mixture.inverseDistance, broadcastZ(point)));
    const lengths = f32x4.sqrt(squaredLengths(xs, ys, zs));
    // A lobe that is seen from its very point faces +Z.
    const usable = f32x4.gt(lengths, broadcast(1e-12));
    const inverse = v128.and(over(broadcast(1), lengths), usable);
    this.xs = times(xs, inverse);
    this.ys = times(ys, inverse);
    this.zs = v128.bitselect(times(zs, inverse), broadcast(1), usable);
    this.mixture = mixture;
  }

  /** 1 − cos θ to each axis, as half a squared chord, which does not cancel in a sharp lobe. */
  versines(direction: Vec3): v128 {
    const xs = minus(this.xs, broadcastX(direction));
    return scale(squaredLengths(xs, minus(this.ys, broadcastY(direction)), minus(this.zs, broadcastZ(direction))), 0.5);
  }

  /** Per solid angle. Its integral is the sum of the probabilities. */
  pdf(direction: Vec3): f32 {
    return sumOfLanes(this.mixture.pdfs(this.mixture.falloffs(this.versines(direction))));
  }

  /** `choice` is uniform below the sum of the probabilities. */
  sample(choice: f32, u: f32, v: f32): Vec3 {
    const probabilities = this.mixture.probabilities;
    const pairs = plus(probabilities, v128.shuffle<f32>(broadcast(0), probabilities, 0, 4, 5, 6));
    const running = plus(pairs, v128.shuffle<f32>(broadcast(0), pairs, 0, 0, 4, 5));
    const lobe = popcnt<i32>(i32x4.bitmask(f32x4.le(running, broadcast(choice))) & 0b111);
    const self = changetype<usize>(this);
    const axis = vec3(
      laneAt(self, offsetof<OrientedLobes>('xs'), lobe),
      laneAt(self, offsetof<OrientedLobes>('ys'), lobe),
      laneAt(self, offsetof<OrientedLobes>('zs'), lobe),
    );
    const sharpness = laneAt(changetype<usize>(this.mixture), offsetof<LobeMixture>('sharpness'), lobe);
    return around(axis, squareToCone(1, v, sampleVersine(sharpness, u)));
  }
}

/** The inverse of a lobe's distribution, factored so that it does not divide by the sharpness. */
function sampleVersine(sharpness: f32, u: f32): f32 {
  const atOpposite: f32 = 1 + 2 * sharpness;
  const slope: f32 = (4 * u * (1 + sharpness)) / (atOpposite * atOpposite);
  const root = sqrt<f32>(max(1e-12, 1 - slope * sharpness));
  return min(2, slope / (root * (1 + root)));
}
