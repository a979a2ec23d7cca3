import { hash, hashPair } from '../math/random';
import { xOf } from '../math/vector';
import { copyRecord, Slice } from '../memory/arrays';
import { borrow, borrowSlice } from '../memory/scratch';
import { Sampler, SamplerKind } from '../records/sampler';
import { blockAt, blockOf, keyInBlock, rankOf } from './blue-noise';
import { independentPoint } from './independent';
import { PrimarySampler, primaryNumbers } from './primary';
import { SobolSize, shuffledIndex, sobolPoint } from './sobol';
import { stratifiedPoint } from './stratified';
import { spread } from './words';

/** What a stream is for, so that pixel 7 and light path 7 get unrelated numbers. */
export const enum StreamUse {
  Pixel,
  Guide,
  Particle,
  Chain,
  Connection,
  Merging,
  Training,
  Survey,
  Coverage,
}

/** A worker's own copy of the render's sampler. */
export function borrowSampler(template: Sampler): Sampler {
  const sampler = borrow<Sampler>();
  copyRecord<Sampler>(sampler, template);
  return sampler;
}

/** Makes the sampler's further draws those of sample `index` of the stream that `key` names. */
export function moveToSample(sampler: Sampler, key: u32, index: u32, shifts: Slice<v128> | null = null): void {
  sampler.key = key;
  sampler.index = index;
  sampler.place = shuffledIndex(index, blockOf(key));
  sampler.shifts = shifts;
  prepareDraw(sampler);
}

/** With fewer samples, making all the shifts costs more than it saves. */
const MIN_SAMPLES_FOR_SHIFTS: u32 = 4;

/** The `shifts` that a stream's samples from `first` up to `end` have in common; null if there are none worth making. */
export function borrowShifts(sampler: Sampler, key: u32, first: u32, end: u32): Slice<v128> | null {
  const restarts = restartsAt(sampler, first);
  if (sampler.kind !== SamplerKind.Sobol || end - first < MIN_SAMPLES_FOR_SHIFTS) return null;
  if (restartsAt(sampler, end - 1) !== restarts) return null;
  const shifts = borrowSlice<v128>(SobolSize.Draws);
  for (let dimension = 0; dimension < SobolSize.Draws; dimension++)
    shifts.set(dimension, shiftOf(sampler, key, dimension, restarts));
  return shifts;
}

export function keyOfStream(sampler: Sampler, use: StreamUse, stream: u32): u32 {
  return hashPair(hashPair(sampler.seed, use as u32), stream);
}

/**
 * The key of a pixel's own stream. Under `Sobol`, it leaves the errors of neighbouring pixels as blue noise. Camera rays
 * that several `branches` share have a stream for each such count, since they are numbered afresh.
 */
export function keyOfPixel(sampler: Sampler, x: u32, y: u32, branches: u32 = 1): u32 {
  const block = keyOfStream(sampler, StreamUse.Pixel, blockAt(x, y));
  return keyInBlock(branches > 1 ? hashPair(block, branches) : block, x, y);
}

/** For many samples of one stream, whose key and shifts are then worked out once. */
export function startSampleOf(sampler: Sampler, key: u32, index: u32, shifts: Slice<v128> | null = null): void {
  sampler.dimension = 0;
  moveToSample(sampler, key, index, shifts);
}

export function startSample(sampler: Sampler, use: StreamUse, stream: u32, index: u32): void {
  startSampleOf(sampler, keyOfStream(sampler, use, stream), index);
}

function restartsAt(sampler: Sampler, index: u32): u32 {
  return sampler.kind === SamplerKind.Sobol ? index >>> SobolSize.IndexBits : 0;
}

function keyOfDimension(key: u32, dimension: u32, restarts: u32): u32 {
  return hash((key + dimension * 0x9e3779b9) ^ (restarts * 0x85ebca6b));
}

function shiftOf(sampler: Sampler, key: u32, dimension: u32, restarts: u32): v128 {
  const own = sampler.rankShifts.get(rankOf(key) * SobolSize.Draws + (dimension % (SobolSize.Draws as u32)));
  return v128.xor(spread(keyOfDimension(blockOf(key), dimension, restarts)), own);
}

function keyOfDraw(sampler: Sampler, index: u32): u32 {
  return keyOfDimension(sampler.key, sampler.dimension, restartsAt(sampler, index));
}

function prepareDraw(sampler: Sampler): void {
  if (!sampler.shifts && sampler.kind === SamplerKind.Sobol)
    sampler.shift = shiftOf(sampler, sampler.key, sampler.dimension, restartsAt(sampler, sampler.index));
}

function shiftOfDraw(sampler: Sampler): v128 {
  const shifts = sampler.shifts;
  return shifts ? shifts.get(sampler.dimension) : sampler.shift;
}

function nextDimension(sampler: Sampler): void {
  sampler.dimension++;
  prepareDraw(sampler);
}

function pointAt(sampler: Sampler, index: u32): v128 {
  const key = keyOfDraw(sampler, index);
  switch (sampler.kind) {
    case SamplerKind.Sobol:
      return sobolPoint(sampler.sobolTable, sampler.dimension, shuffledIndex(index, hash(key)), spread(key));
    case SamplerKind.Stratified:
      return stratifiedPoint(key, index, sampler.strata);
    case SamplerKind.Primary:
      return primaryNumbers(changetype<PrimarySampler>(sampler));
    case SamplerKind.Independent:
      return independentPoint(key, index);
    default:
      return unreachable();
  }
}

/** The next four numbers in [0, 1). Use x and y for a 2D request, or else z and w. */
export function draw(sampler: Sampler): v128 {
  const isTabled = sampler.kind === SamplerKind.Sobol && sampler.dimension < (SobolSize.Draws as u32);
  const point = isTabled
    ? sobolPoint(sampler.sobolTable, sampler.dimension, sampler.place, shiftOfDraw(sampler))
    : pointAt(sampler, sampler.index);
  nextDimension(sampler);
  return point;
}

export function drawOne(sampler: Sampler): f32 {
  return xOf(draw(sampler));
}

/** Entry `entry` of an array of `count` requests that are spread well among themselves. Take them in order. */
export function drawFromArray(sampler: Sampler, entry: u32, count: u32): v128 {
  const point = pointAt(sampler, sampler.index * count + entry);
  if (entry + 1 === count) nextDimension(sampler);
  return point;
}
