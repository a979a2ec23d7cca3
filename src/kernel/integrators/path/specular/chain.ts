// A ray that leaves a receiver and bounces specularly at smooth glass. It carries ray differentials (Igehy 1999): the
// derivatives of its origin and direction by the direction in which it set out.

import { intersect } from '../../../accel/trace';
import { centerOf, radiusOf } from '../../../lights/targets';
import { crossingTransmittance, shade, specularBounce } from '../../../materials/bsdf';
import { bitangentOf, tangentOf } from '../../../math/frame';
import { max, square } from '../../../math/scalar';
import {
  broadcast,
  dot,
  isBlack,
  lengthSquared,
  minus,
  negate,
  plusScaled,
  Spectrum,
  scale,
  times,
  Vec3,
} from '../../../math/vector';
import { copyRecord } from '../../../memory/arrays';
import { borrow, mark, release } from '../../../memory/scratch';
import { Bsdf, BsdfSample, Lobe, TransportMode } from '../../../records/bsdf';
import { Surface } from '../../../records/surface';
import { world } from '../../../records/world';
import { normalChange } from '../../../shapes/curvature';
import { leavingPoint } from '../../../shapes/spawn';
import { mediumBeyond } from '../../../transport/scattering';
import { ShadowRay, throughMedium } from '../../../transport/visibility';
import { Counter, count } from '../../../work/counters';
import { Receiver } from './receiver';

/** A turn names a specular lobe: its lowest bit is set for a reflection, and the others are the `lobeIndex`. */
const TURN_BITS = 5;
export const TURN_COUNT = 1 << TURN_BITS;
/** As many turns as one word holds. */
export const MAX_BOUNCES = 12;

export function turnOf(bounce: BsdfSample): i32 {
  return 2 * bounce.lobeIndex + (bounce.lobe & Lobe.Reflection ? 1 : 0);
}

/** A list of turns in one word, with one more as bounce number `index`. */
export function withTurn(turns: u64, index: i32, turn: i32): u64 {
  return turns | ((turn as u64) << ((TURN_BITS * index) as u64));
}

export function turnAt(turns: u64, index: i32): i32 {
  return ((turns >> ((TURN_BITS * index) as u64)) as i32) & (TURN_COUNT - 1);
}

/** The squared sine by which the half vector may miss the interpolated normal. A bump map tilts it further. */
const MAX_TILT_SQUARED: f32 = 1e-10;

/** A normal that turns by less than the root of this for each radian at the receiver is that of flat glass. */
const MIN_CURVING: f32 = 1e-4;

@unmanaged
export class SpecularChain extends ShadowRay {
  /** The direction in which it left the receiver. The u and v below run along `tangentOf` and `bitangentOf` this. */
  heading: Vec3;
  originByU: Vec3;
  originByV: Vec3;
  directionByU: Vec3;
  directionByV: Vec3;
  /** What its bounces, crossings and media pass. */
  weight: Spectrum;
  /** These five are set by `linearise`. The miss is the chord from the direction to the light to the ray's own. */
  missByU: Vec3;
  missByV: Vec3;
  /** Newton's step, in u and v. */
  step: Vec3;
  miss: f32;
  /** Of the miss by u and v: the solid angle at the last bounce for each unit of that at the receiver. */
  determinant: f32;
  turns: u64;
  bounces: i32;
  crossings: i32;
  /** That a path takes the same lobes. */
  probability: f32;
  /** The way so far. */
  length: f32;
  /** The index of refraction at the receiver over that around the ray. */
  eta: f32;
  isCurved: bool;
  reflects: bool;
  disperses: bool;

  leave(receiver: Receiver, heading: Vec3): void {
    this.origin = receiver.originTowards(heading);
    this.direction = heading;
    this.medium = receiver.mediumTowards(heading);
    this.heading = heading;
    this.originByU = broadcast(0);
    this.originByV = broadcast(0);
    this.directionByU = tangentOf(heading);
    this.directionByV = bitangentOf(heading);
    this.weight = broadcast(1);
    this.turns = 0;
    this.bounces = 0;
    this.crossings = 0;
    this.probability = 1;
    this.length = 0;
    this.eta = 1;
    this.isCurved = false;
    this.reflects = false;
    this.disperses = false;
  }

  /** The unit vector that is (u, v) away from `heading`, on the plane that touches the sphere there. */
  offsetBy(offset: Vec3): Vec3 {
    const heading = this.heading;
    const alongU = scale(tangentOf(heading), f32x4.extract_lane(offset, 0));
    return plusScaled(alongU, bitangentOf(heading), f32x4.extract_lane(offset, 1));
  }
}

export function borrowCopy(chain: SpecularChain): SpecularChain {
  const copy = borrow<SpecularChain>();
  copyRecord<SpecularChain>(copy, chain);
  return copy;
}

/** Whether a ray meets any of the spheres around the glass. */
export function pointsAtGlass(origin: Vec3, direction: Vec3): bool {
  for (let index = 0; index < world.glassBoundsCount; index++) {
    const bounds = world.glassBounds.at(index);
    const offset = minus(centerOf(bounds), origin);
    const nearest = plusScaled(offset, direction, -max(0, dot(offset, direction)));
    if (lengthSquared(nearest) < square(radiusOf(bounds))) return true;
  }
  return false;
}

/** What a ray meets, beyond any crossings. */
export const enum Obstacle {
  None,
  Glass,
  Opaque,
}

/** Takes the ray to the next surface that it does not pass straight through. After that, only `bounce` may follow. */
export function findGlass(chain: SpecularChain, surface: Surface): Obstacle {
  while (true) {
    count(Counter.Rays, 1);
    count(Counter.SpecularRays, 1);
    chain.tMax = Infinity;
    if (!intersect(chain, surface)) return Obstacle.None;
    const part = surface.part;
    const direction = chain.direction;
    const isGlass = part.isSmoothGlass && !surface.skipped;
    const distance = surface.distance;
    chain.length += distance;
    if (!(isGlass || part.crossable || surface.skipped)) return Obstacle.Opaque;
    chain.tMax = distance;
    chain.weight = times(chain.weight, throughMedium(chain));
    chain.originByU = plusScaled(chain.originByU, chain.directionByU, distance);
    chain.originByV = plusScaled(chain.originByV, chain.directionByV, distance);
    if (isGlass) return Obstacle.Glass;
    const crossing = crossingTransmittance(surface, direction);
    if (isBlack(crossing)) return Obstacle.Opaque;
    chain.weight = times(chain.weight, crossing);
    chain.origin = leavingPoint(surface, direction);
    chain.medium = mediumBeyond(surface, direction, chain.medium);
    chain.crossings++;
  }
}

/** It is on the scratch stack. */
export function shadeGlass(receiver: Receiver, surface: Surface): Bsdf {
  surface.wavelength = receiver.wavelength;
  return shade(surface);
}

/** Fills in the specular bounce that `turn` names. False if the glass has none. */
export function findBounce(chain: SpecularChain, bsdf: Bsdf, turn: i32, sample: BsdfSample): bool {
  const side = turn & 1 ? Lobe.Reflection : Lobe.Transmission;
  return specularBounce(bsdf, negate(chain.direction), side, TransportMode.Radiance, sample, turn >> 1);
}

/** The derivative of wi, given that of η·wi up to a multiple of the normal. */
function turnedChange(surface: Surface, sample: BsdfSample, change: Vec3): Vec3 {
  const normal = surface.shadingNormal;
  return scale(plusScaled(change, normal, -dot(change, sample.wi) / dot(normal, sample.wi)), 1 / sample.eta);
}

/** Takes a bounce at the glass that `findGlass` found. False if the interpolated normal does not account for it. */
export function bounce(chain: SpecularChain, surface: Surface, sample: BsdfSample): bool {
  const direction = chain.direction;
  const normal = surface.normal;
  const half = plusScaled(negate(direction), sample.wi, sample.eta);
  const height = dot(half, surface.shadingNormal);
  const tilt = lengthSquared(plusScaled(half, surface.shadingNormal, -height));
  if (!(tilt < MAX_TILT_SQUARED * sample.eta * sample.eta + MAX_TILT_SQUARED)) return false;
  const inverseCosine: f32 = 1 / dot(direction, normal);
  const moveByU = plusScaled(chain.originByU, direction, -dot(chain.originByU, normal) * inverseCosine);
  const moveByV = plusScaled(chain.originByV, direction, -dot(chain.originByV, normal) * inverseCosine);
  // The half vector is `height` times the normal, so it turns with it.
  const normalByU = normalChange(surface, moveByU);
  const normalByV = normalChange(surface, moveByV);
  chain.directionByU = turnedChange(surface, sample, plusScaled(chain.directionByU, normalByU, height));
  chain.directionByV = turnedChange(surface, sample, plusScaled(chain.directionByV, normalByV, height));
  chain.originByU = moveByU;
  chain.originByV = moveByV;
  chain.origin = leavingPoint(surface, sample.wi);
  chain.direction = sample.wi;
  chain.medium = mediumBeyond(surface, sample.wi, chain.medium);
  chain.weight = times(chain.weight, sample.weight);
  chain.probability *= sample.pdf;
  chain.eta /= sample.eta;
  chain.turns = withTurn(chain.turns, chain.bounces++, turnOf(sample));
  if (lengthSquared(normalByU) + lengthSquared(normalByV) > MIN_CURVING) chain.isCurved = true;
  if (sample.lobe & Lobe.Reflection) chain.reflects = true;
  if (surface.dispersive) chain.disperses = true;
  return true;
}

/** Traces the chain that leaves the receiver along `heading` and takes these turns. False if there is none. */
export function traceChain(chain: SpecularChain, receiver: Receiver, heading: Vec3, turns: u64, bounces: i32): bool {
  const start = mark();
  const surface = borrow<Surface>();
  const sample = borrow<BsdfSample>();
  chain.leave(receiver, heading);
  while (chain.bounces < bounces && findGlass(chain, surface) === Obstacle.Glass) {
    const turn = turnAt(turns, chain.bounces);
    if (!findBounce(chain, shadeGlass(receiver, surface), turn, sample) || !bounce(chain, surface, sample)) break;
  }
  release(start);
  return chain.bounces === bounces;
}
