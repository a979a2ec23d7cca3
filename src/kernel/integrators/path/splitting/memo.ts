// What surveys have found, kept where all threads see it. A result is a pure function of the view and the slot, so it
// does not matter who writes it first, or that it is lost with the process.
import { Records } from '../../../memory/arrays';
import { view } from '../../../records/view';

/** Two numbers, each cut to its top 16 bits so that they are written at once; 0 stands for none. */
export type PackedSurvey = u32;

/** `value` is a relative variance or a brightness; `rays` is for one whole path, and at least 1. */
export function packSurvey(value: f32, rays: f32): PackedSurvey {
  return (reinterpret<u32>(value) & 0xffff0000) | (reinterpret<u32>(rays) >>> 16);
}

export function statisticOf(packed: PackedSurvey): f32 {
  return reinterpret<f32>(packed & 0xffff0000);
}

export function raysOf(packed: PackedSurvey): f32 {
  return reinterpret<f32>(packed << 16);
}

/** All views of a world use the same slots, so each says whose result it holds. */
@unmanaged
export class MemoSlot {
  viewAndSurvey: u64;

  load(): PackedSurvey {
    const entry = atomic.load<u64>(changetype<usize>(this));
    return ((entry >> 32) as usize) === changetype<usize>(view) ? (entry as PackedSurvey) : 0;
  }

  store(packed: PackedSurvey): PackedSurvey {
    atomic.store<u64>(changetype<usize>(this), ((changetype<usize>(view) as u64) << 32) | (packed as u64));
    return packed;
  }
}

@unmanaged
export class SplitGrid {
  /** Of a cell, in pixels. */
  side: i32;
  columns: i32;
  rows: i32;
  /** For each stage, one for the whole film and then one for each of the most cells. */
  memo: Records<MemoSlot>;
}
