// A unit's outputs of unknown length. Each channel fills a small buffer, which the host empties whenever it is full.
import { Records, strideOf } from '../memory/arrays';
import { borrowBytes, borrowRecords } from '../memory/scratch';
import { deliver } from './host';

export const enum Channel {
  Splats,
  /** Whatever else the integrator's schedule expects: photons, chains, training samples. */
  Payload,
  /** Vertices, when one pixel is being debugged. */
  Log,
  /** The arguments of `contribute`, likewise. */
  Contributions,
  End,
}

export const BUFFER_BYTES: usize = 1 << 18;

@unmanaged
class OutputBuffer {
  start: usize;
  used: usize;
}

let buffers: Records<OutputBuffer> = changetype<Records<OutputBuffer>>(0);

export function openOutputs(): void {
  buffers = borrowRecords<OutputBuffer>(Channel.End);
  for (let channel = 0; channel < Channel.End; channel++) {
    buffers.at(channel).start = borrowBytes(BUFFER_BYTES);
    buffers.at(channel).used = 0;
  }
}

function flush(channel: i32): void {
  const buffer = buffers.at(channel);
  if (buffer.used > 0) deliver(channel, buffer.start, buffer.used);
  buffer.used = 0;
}

export function flushOutputs(): void {
  for (let channel = 0; channel < Channel.End; channel++) flush(channel);
}

/** Room for the next bytes, at most 256 KiB. Write every one before the next call: they are not zeroed. */
export function emitBytes(channel: Channel, bytes: usize): usize {
  const buffer = buffers.at(channel);
  if (buffer.used + bytes > BUFFER_BYTES) flush(channel);
  buffer.used += bytes;
  return buffer.start + buffer.used - bytes;
}

export function emit<T>(channel: Channel): T {
  return changetype<T>(emitBytes(channel, strideOf<T>()));
}
