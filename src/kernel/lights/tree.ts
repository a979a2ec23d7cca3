// A tree over the lights that chooses one by a bound on what it gives a point (Conty Estevez and Kulla 2018).
// A node has four children, one to a lane, and weighs them all at once.

import { andLanes, greaterOrEqual, greaterThan, lessOrEqual, lessThan, selectLanes, sqrtLanes } from '../math/lanes';
import { ALMOST_ONE, min } from '../math/scalar';
import {
  broadcast,
  broadcastX,
  broadcastY,
  broadcastZ,
  isBlack,
  maxLanes,
  minLanes,
  minus,
  over,
  plus,
  times,
  Vec3,
  wOf,
  xOf,
  yOf,
  zOf,
} from '../math/vector';
import { Light, LightSample } from '../records/light';
import { LightNode } from '../records/light-node';
import { lightAt } from '../records/world';

function dot4(x: v128, y: v128, z: v128, otherX: v128, otherY: v128, otherZ: v128): v128 {
  return plus(plus(times(x, otherX), times(y, otherY)), times(z, otherZ));
}

/** The sine for a cosine, or the reverse. */
function complement(x: v128): v128 {
  return sqrtLanes(maxLanes(broadcast(0), minus(broadcast(1), times(x, x))));
}

/** cos max(0, a − b), for angles from 0 to π. */
function cosExcess(cosA: v128, sinA: v128, cosB: v128, sinB: v128): v128 {
  return selectLanes(broadcast(1), plus(times(cosA, cosB), times(sinA, sinB)), greaterOrEqual(cosA, cosB));
}

/** sin max(0, a − b), likewise. */
function sinExcess(cosA: v128, sinA: v128, cosB: v128, sinB: v128): v128 {
  return andLanes(minus(times(sinA, cosB), times(cosA, sinB)), lessThan(cosA, cosB));
}

/** For each child, in proportion to the irradiance that it may give. `normal` may be zero. */
function importances(node: LightNode, point: Vec3, normal: Vec3): v128 {
  const x = minus(node.centerX, broadcastX(point));
  const y = minus(node.centerY, broadcastY(point));
  const z = minus(node.centerZ, broadcastZ(point));
  const inverseDistance = over(broadcast(1), sqrtLanes(maxLanes(broadcast(1e-20), dot4(x, y, z, x, y, z))));

  // The half angle that the sphere fills; from inside, π.
  const relativeRadius = times(node.radius, inverseDistance);
  const sinSize = minLanes(relativeRadius, broadcast(1));
  const cosSize = selectLanes(broadcast(-Infinity), complement(sinSize), greaterOrEqual(relativeRadius, broadcast(1)));

  const cosAxis = f32x4.neg(times(dot4(x, y, z, node.axisX, node.axisY, node.axisZ), inverseDistance));
  const sinAxis = complement(cosAxis);
  const cosOutside = cosExcess(cosAxis, sinAxis, node.cosSpread, node.sinSpread);
  const sinOutside = sinExcess(cosAxis, sinAxis, node.cosSpread, node.sinSpread);
  const cosLeaving = cosExcess(cosOutside, sinOutside, cosSize, sinSize);
  let bound = andLanes(times(node.intensity, cosLeaving), greaterThan(cosLeaving, node.cosCutoff));

  if (!isBlack(normal)) {
    const cosNormal = times(dot4(x, y, z, broadcastX(normal), broadcastY(normal), broadcastZ(normal)), inverseDistance);
    bound = times(bound, maxLanes(broadcast(0), cosExcess(cosNormal, complement(cosNormal), cosSize, sinSize)));
  }
  const boundedInverse = minLanes(inverseDistance, node.maxInverseDistance);
  return times(bound, times(boundedInverse, boundedInverse));
}

function laneOf(v: v128, lane: i32): f32 {
  const pair = lane < 2 ? v : v128.shuffle<f32>(v, v, 2, 3, 2, 3);
  return select<f32>(yOf(pair), xOf(pair), (lane & 1) !== 0);
}

/** Lane i holds the sum of lanes 0 to i. Added in order, so that a lane of 0 repeats the sum before it exactly. */
function runningSums(v: v128): v128 {
  const second = xOf(v) + yOf(v);
  const third = second + zOf(v);
  return f32x4(xOf(v), second, third, third + wOf(v));
}

/** Sets the sample's `light`, and returns the probability of that choice: 0 if no light turns out to reach the point. */
export function chooseFromTree(root: LightNode, point: Vec3, normal: Vec3, uniform: f64, sample: LightSample): f32 {
  let node = root;
  let u = uniform;
  let pmf: f32 = 1;
  while (true) {
    const weights = importances(node, point, normal);
    const sums = runningSums(weights);
    const total = wOf(sums);
    const target = u * (total as f64);
    const slot = popcnt<i32>(i32x4.bitmask(lessOrEqual(sums, broadcast(min(target as f32, total * ALMOST_ONE)))));
    if (!(total > 0) || slot > 3) return 0;
    const weight = laneOf(weights, slot);
    pmf *= weight / total;
    u = Math.max(0, 1 - ((laneOf(sums, slot) as f64) - target) / (weight as f64));
    const child = node.children.get(slot);
    if (node.leaves & (1 << slot)) {
      sample.light = lightAt(child as i32);
      return pmf;
    }
    node = changetype<LightNode>(child);
  }
}

/** The probability that `chooseFromTree` gives this light; 1 for one that is not in the tree. */
export function treePmf(light: Light, point: Vec3, normal: Vec3): f32 {
  let pmf: f32 = 1;
  let slot = light.slot;
  let node: LightNode | null = light.node;
  while (node) {
    const weights = importances(node, point, normal);
    const weight = laneOf(weights, slot);
    if (!(weight > 0)) return 0;
    pmf *= weight / wOf(runningSums(weights));
    slot = node.slot;
    node = node.parent;
  }
  return pmf;
}
