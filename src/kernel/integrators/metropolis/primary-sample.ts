// The random numbers of one sample, and where they come from.

import { hashPair } from '../../math/random';
import { borrow } from '../../memory/scratch';
import { view } from '../../records/view';
import {
  borrowPrimarySampler,
  copyPrimaryPoint,
  PrimaryPoint,
  PrimarySampler,
  primaryPointBytes,
  startStep,
} from '../../sampling/primary';
import { PathStreams } from '../bdpt/bdpt';

/** The members of `PathStreams`, in the order in which a chain stores their numbers. */
export const enum PrimaryStream {
  Camera,
  Light,
  Connection,
  End,
}

/** What a run of random numbers is for. */
export const enum ChainUse {
  Seed = 0x100,
  Survey,
  Step,
}

export function keyOf(use: ChainUse, stream: u32): u32 {
  return hashPair(hashPair(view.sampler.seed, use as u32), stream);
}

function pointIn(state: usize, stream: PrimaryStream): PrimaryPoint {
  return changetype<PrimaryPoint>(state + (stream as usize) * primaryPointBytes());
}

/** Streams that record the numbers that they hand out. */
@unmanaged
export class PrimarySample extends PathStreams {
  sampler(stream: PrimaryStream): PrimarySampler {
    if (stream === PrimaryStream.Camera) return changetype<PrimarySampler>(this.camera);
    return changetype<PrimarySampler>(stream === PrimaryStream.Light ? this.light : this.connection);
  }

  /** Starts one step of the given size away from a chain's `state`, or an independent sample if that is 0. */
  startFrom(state: usize, size: f32, key: u32, index: u32): void {
    for (let stream = 0; stream < PrimaryStream.End; stream++) {
      startStep(this.sampler(stream), state === 0 ? null : pointIn(state, stream), size, hashPair(key, stream), index);
    }
  }

  startIndependent(key: u32, index: u32): void {
    this.startFrom(0, 0, key, index);
  }

  startAtSeed(stream: u32, index: u32): void {
    this.startIndependent(keyOf(ChainUse.Seed, stream), index);
  }

  storeIn(state: usize): void {
    for (let stream = 0; stream < PrimaryStream.End; stream++)
      copyPrimaryPoint(pointIn(state, stream), this.sampler(stream).point);
  }
}

export function borrowPrimarySample(): PrimarySample {
  const point = borrow<PrimarySample>();
  point.camera = borrowPrimarySampler();
  point.light = borrowPrimarySampler();
  point.connection = borrowPrimarySampler();
  return point;
}
