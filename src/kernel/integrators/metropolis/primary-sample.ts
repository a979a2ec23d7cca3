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

/** Each part of a sample has numbers of its own, so that a change in the length of one does not shift the others. */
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

function startStream(
  sampler: PrimarySampler,
  stream: PrimaryStream,
  state: usize,
  size: f32,
  key: u32,
  index: u32,
): void {
  startStep(sampler, state === 0 ? null : pointIn(state, stream), size, hashPair(key, stream), index);
}

@unmanaged
export class PrimarySample {
  camera: PrimarySampler;
  light: PrimarySampler;
  connection: PrimarySampler;

  /** One step of the given size away from a chain's `state`. */
  startFrom(state: usize, size: f32, key: u32, index: u32): void {
    startStream(this.camera, PrimaryStream.Camera, state, size, key, index);
    startStream(this.light, PrimaryStream.Light, state, size, key, index);
    startStream(this.connection, PrimaryStream.Connection, state, size, key, index);
  }

  startFresh(key: u32, index: u32): void {
    this.startFrom(0, 0, key, index);
  }

  storeIn(state: usize): void {
    copyPrimaryPoint(pointIn(state, PrimaryStream.Camera), this.camera.point);
    copyPrimaryPoint(pointIn(state, PrimaryStream.Light), this.light.point);
    copyPrimaryPoint(pointIn(state, PrimaryStream.Connection), this.connection.point);
  }
}

export function borrowPrimarySample(): PrimarySample {
  const sample = borrow<PrimarySample>();
  sample.camera = borrowPrimarySampler();
  sample.light = borrowPrimarySampler();
  sample.connection = borrowPrimarySampler();
  return sample;
}
