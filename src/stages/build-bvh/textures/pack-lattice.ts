import type { Address, Heap } from '../../../runtime/heap.js';
import { Layout, Wrap } from '../../../runtime/layout.generated.js';

const WRAPS = {
  repeat: Wrap.Repeat,
  clamp: Wrap.Clamp,
  mirror: Wrap.Mirror,
  black: Wrap.Black,
  white: Wrap.White,
} as const;

export type WrapName = keyof typeof WRAPS;

export function packLattice(
  heap: Heap,
  size: readonly number[],
  wraps: readonly WrapName[],
  nearest: boolean,
  clipped = false,
): Address {
  return heap.create(Layout.Lattice, {
    size,
    wraps: wraps.map((wrap) => WRAPS[clipped ? 'black' : wrap]),
    beforeFirst: wraps.map((wrap, axis) => (wrap === 'repeat' ? size[axis] - 1 : 0)),
    afterLast: wraps.map((wrap, axis) => (wrap === 'repeat' ? 0 : size[axis] - 1)),
    nearest,
  });
}
