import { hash, hashPair } from '../math/random';
import { xOf } from '../math/vector';
import { copyRecord } from '../memory/arrays';
import { borrow } from '../memory/scratch';
import { Sampler, SamplerKind } from './contract';
import { independentPoint } from './independent';
import { PrimarySampler, primaryNumbers } from './primary';
import { sobolPoint } from './sobol';
import { stratifiedPoint } from './stratified';

/** What a stream is for, so that pixel 7 and light path 7 get unrelated numbers. */
export const enum StreamUse {
  Pixel,
  Guide,
  Particle,
  Chain,
  Junction,
  Merging,
  Training,
}

/** A worker's own copy of the render's sampler. */
export function borrowSampler(template: Sampler): Sampler {
  const sampler = borrow<Sampler>();
  copyRecord<Sampler>(sampler, template);
  return sampler;
}

export function startSample(sampler: Sampler, use: StreamUse, stream: u32, index: u32): void {
  sampler.key = hashPair(hashPair(sampler.seed, use as u32), stream);
  sampler.index = index;
  sampler.dimension = 0;
}

function pointAt(sampler: Sampler, index: u32): v128 {
  const key = sampler.key + sampler.dimension * 0x9e3779b9;
  switch (sampler.kind) {
    case SamplerKind.Sobol:
      // After 2¹⁶ points the sequence starts again under another scramble.
      return sobolPoint(sampler.sobolTable, hash(key ^ ((index >>> 16) * 0x85ebca6b)), index & 0xffff);
    case SamplerKind.Stratified:
      return stratifiedPoint(hash(key), index, sampler.strata);
    case SamplerKind.Primary:
      return primaryNumbers(changetype<PrimarySampler>(sampler));
    default:
      return independentPoint(hash(key), index);
  }
}

/** The next four numbers in [0, 1). The first two are the best pair, so use them for a 2D request. */
export function draw(sampler: Sampler): v128 {
  const point = pointAt(sampler, sampler.index);
  sampler.dimension++;
  return point;
}

export function drawOne(sampler: Sampler): f32 {
  return xOf(draw(sampler));
}

/** Entry `entry` of an array of `count` requests that are spread well among themselves. Take them in order. */
export function drawFromArray(sampler: Sampler, entry: u32, count: u32): v128 {
  const point = pointAt(sampler, sampler.index * count + entry);
  if (entry + 1 === count) sampler.dimension++;
  return point;
}
