// Manifold next-event estimation (Hanika, Droske and Fascione 2015): the chain of refractions that Newton's method
// finds from a ray straight to the light. Through a pane, a bulb or calm water that is nearly all of the light.

import { safeSqrt, square } from '../../../math/scalar';
import { dot, facing, lengthSquared, plusScaled, scale, Vec3 } from '../../../math/vector';
import { copyRecord } from '../../../memory/arrays';
import { borrow, mark, release } from '../../../memory/scratch';
import { Bsdf, BsdfSample } from '../../../records/bsdf';
import { Surface } from '../../../records/surface';
import {
  borrowCopy,
  bounce,
  findBounce,
  findGlass,
  Obstacle,
  pointsAtGlass,
  SpecularChain,
  shadeGlass,
  TURN_COUNT,
} from './chain';
import { linearise, solve } from './newton';
import { Receiver } from './receiver';

/** In solid angle, over that of flat glass. */
const MAX_SPREAD: f32 = 4;
const RETRIES = 3;

function findRefraction(chain: SpecularChain, bsdf: Bsdf, sample: BsdfSample): bool {
  for (let turn = 0; turn < 2 * bsdf.lobeCount && turn < TURN_COUNT; turn += 2) {
    if (findBounce(chain, bsdf, turn, sample)) return true;
  }
  return false;
}

/** The direction that refracts into `outside` at a flat boundary, from its side with `eta` times the index. */
function beforeRefraction(outside: Vec3, normal: Vec3, eta: f32): Vec3 {
  const along = scale(plusScaled(outside, normal, -dot(outside, normal)), 1 / eta);
  return plusScaled(along, facing(normal, outside), safeSqrt(1 - lengthSquared(along)));
}

/** Whether the glass spreads the chain's rays so far that it brings little light, and is one solution of many. */
function isFaint(chain: SpecularChain, receiver: Receiver): bool {
  const ifFlat = square(1 + chain.length / receiver.light.distanceFrom(chain.origin)) * chain.eta;
  return chain.isCurved && 0.5 * (lengthSquared(chain.missByU) + lengthSquared(chain.missByV)) > MAX_SPREAD * ifFlat;
}

/**
 * Refracts at all the glass that lies before the light. If the first surface reflects totally, as water does below a
 * low sun, it starts once more in the direction that this surface asks for.
 */
function traceRefractions(chain: SpecularChain, receiver: Receiver, straight: Vec3): bool {
  const surface = borrow<Surface>();
  const sample = borrow<BsdfSample>();
  chain.leave(receiver, straight);
  const ahead = borrowCopy(chain);
  let isBent = false;
  while (findGlass(ahead, surface) === Obstacle.Glass) {
    if (ahead.length - chain.length >= receiver.light.distanceFrom(chain.origin)) break;
    if (chain.bounces === receiver.maxBounces) return false;
    const bsdf = shadeGlass(receiver, surface);
    if (!(findRefraction(ahead, bsdf, sample) && bounce(ahead, surface, sample))) {
      const eta: f32 = dot(straight, surface.normal) > 0 ? bsdf.eta : 1 / bsdf.eta;
      if (isBent || chain.bounces > 0 || !(eta > 1)) return false;
      isBent = true;
      ahead.leave(receiver, beforeRefraction(straight, surface.shadingNormal, eta));
    }
    copyRecord<SpecularChain>(chain, ahead);
  }
  return chain.bounces > 0;
}

/** Sets `chain` to the solution. False if there is none. */
export function solveStraight(chain: SpecularChain, receiver: Receiver): bool {
  const straight = receiver.light.directionFrom(receiver.position);
  if (!pointsAtGlass(receiver.position, straight)) return false;
  const start = mark();
  const isTraced = traceRefractions(chain, receiver, straight) && linearise(chain, receiver.light);
  release(start);
  return isTraced && !isFaint(chain, receiver) && solve(chain, receiver, RETRIES);
}
