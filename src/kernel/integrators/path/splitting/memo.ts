// What surveys have found, kept where all threads see it. Findings are a pure function of the view and the slot, so it
// does not matter who writes them first, or that they are lost with the process.
import { Records } from '../../../memory/arrays';
import { view } from '../../../records/view';

/** Two numbers, each cut to its top 16 bits so that they are written at once; 0 stands for none. */
export type Findings = u32;

/** `amount` is a relative variance or a brightness; `rays` is for one whole path, and at least 1. */
export function findingsOf(amount: f32, rays: f32): Findings {
  return (reinterpret<u32>(amount) & 0xffff0000) | (reinterpret<u32>(rays) >>> 16);
}

export function amountIn(findings: Findings): f32 {
  return reinterpret<f32>(findings & 0xffff0000);
}

export function raysIn(findings: Findings): f32 {
  return reinterpret<f32>(findings << 16);
}

/** All views of a world use the same slots, so each says whose findings it holds. */
@unmanaged
export class MemoSlot {
  viewAndFindings: u64;

  recall(): Findings {
    const entry = atomic.load<u64>(changetype<usize>(this));
    return ((entry >> 32) as usize) === changetype<usize>(view) ? (entry as Findings) : 0;
  }

  keep(findings: Findings): Findings {
    atomic.store<u64>(changetype<usize>(this), ((changetype<usize>(view) as u64) << 32) | (findings as u64));
    return findings;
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
