// Newton's method on the direction in which a chain leaves its receiver, until the chain's last ray meets the light.
// Each step traces the chain again, so its bounces stay on their surfaces and obey their laws.

import { bitangentOf, tangentOf } from '../../../math/frame';
import { min, square } from '../../../math/scalar';
import {
  dot,
  length,
  lengthSquared,
  minus,
  normalize,
  plus,
  plusScaled,
  scale,
  Vec3,
  vec3,
  xOf,
  yOf,
} from '../../../math/vector';
import { SpecularChain, traceChain } from './chain';
import { LightPoint } from './light-point';
import { Receiver } from './receiver';

/** In radians: a chain is solved if it misses the light by less. */
const MAX_MISS: f32 = 5e-5;
/** The same after a step that cut the miss tenfold, which shows that the solution is there and no edge of a caustic. */
const MAX_FALLING_MISS: f32 = 1e-3;
/** Or if its next step is shorter than this, since a direction of 32-bit floats is no finer. */
const MIN_STEP: f32 = 4e-7;
/** Two solutions are the same if they are within this many times either of the last two. */
const SAME_WITHIN: f32 = 4;
/** In radians. */
const MAX_STEP: f32 = 0.5;
const MAX_STEPS = 10;
const BACKTRACKING: f32 = 0.4;

/** Sets the chain's miss, its derivatives and the next step. False if they are singular. */
export function linearise(chain: SpecularChain, light: LightPoint): bool {
  const towards = light.directionFrom(chain.origin);
  const nearness: f32 = 1 / light.distanceFrom(chain.origin);
  const miss = minus(chain.direction, towards);
  // The miss lies in the plane across the two directions' half vector.
  const half = normalize(plus(chain.direction, towards));
  const tangent = tangentOf(half);
  const bitangent = bitangentOf(half);
  const acrossU = plusScaled(chain.originByU, towards, -dot(chain.originByU, towards));
  const acrossV = plusScaled(chain.originByV, towards, -dot(chain.originByV, towards));
  const changeU = plusScaled(chain.directionByU, acrossU, nearness);
  const changeV = plusScaled(chain.directionByV, acrossV, nearness);
  const byU = vec3(dot(changeU, tangent), dot(changeU, bitangent), 0);
  const byV = vec3(dot(changeV, tangent), dot(changeV, bitangent), 0);
  const x = dot(miss, tangent);
  const y = dot(miss, bitangent);
  const determinant = xOf(byU) * yOf(byV) - yOf(byU) * xOf(byV);
  chain.missByU = byU;
  chain.missByV = byV;
  chain.miss = length(miss);
  chain.determinant = determinant;
  chain.step = scale(vec3(y * xOf(byV) - x * yOf(byV), x * yOf(byU) - y * xOf(byU), 0), 1 / determinant);
  return lengthSquared(chain.step) < Infinity;
}

/**
 * Moves a linearised chain to a solution with the same turns. A step that misses the glass or comes no nearer is
 * shortened, `retries` times in all. The result depends on nothing but the arguments.
 */
export function solve(chain: SpecularChain, receiver: Receiver, retries: i32): bool {
  const turns = chain.turns;
  const bounces = chain.bounces;
  let retriesLeft = retries;
  for (let steps = 0; chain.miss > MAX_MISS && lengthSquared(chain.step) > square(MIN_STEP); steps++) {
    if (steps === MAX_STEPS) return false;
    const heading = chain.heading;
    const miss = chain.miss;
    let step = scale(chain.offsetBy(chain.step), min(1, MAX_STEP / length(chain.step)));
    for (;;) {
      const isTraced = traceChain(chain, receiver, normalize(plus(heading, step)), turns, bounces);
      if (isTraced && linearise(chain, receiver.light) && chain.miss < miss) break;
      if (retriesLeft-- === 0) return false;
      step = scale(step, BACKTRACKING);
    }
    if (chain.miss < min(MAX_FALLING_MISS, 0.1 * miss)) break;
  }
  return true;
}

/** Where a direction lies from the chain's `heading`, in u and v. */
export function offsetOf(chain: SpecularChain, direction: Vec3): Vec3 {
  const offset = minus(direction, chain.heading);
  return vec3(dot(offset, tangentOf(chain.heading)), dot(offset, bitangentOf(chain.heading)), 0);
}

/** The two solutions that meet at the edge of a caustic may be as near as any, but their determinants differ in sign. */
export function isSameSolution(a: SpecularChain, b: SpecularChain): bool {
  if (a.bounces !== b.bounces || a.turns !== b.turns || a.determinant > 0 !== b.determinant > 0) return false;
  const gap = offsetOf(a, b.heading);
  const miss = plusScaled(scale(a.missByU, xOf(gap)), a.missByV, yOf(gap));
  return (
    lengthSquared(gap) < square(SAME_WITHIN * MIN_STEP) || lengthSquared(miss) < square(SAME_WITHIN * MAX_FALLING_MISS)
  );
}
