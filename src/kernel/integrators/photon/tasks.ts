import { task } from '../../records/task';
import { Counter, count } from '../../work/counters';
import { Channel, emitBytes } from '../../work/output';
import { balanceTree, PhotonTree } from './tree';

const PIECE_BYTES: usize = 1 << 18;

/** The input is a `PhotonTree` with its photons in any order. The payload is the same, balanced. */
export function balancePhotons(): void {
  const tree = changetype<PhotonTree>(task.input);
  balanceTree(tree);
  count(Counter.ExcessPhotons, tree.excess);
  for (let at: usize = 0; at < tree.bytes; at += PIECE_BYTES) {
    const bytes = min<usize>(PIECE_BYTES, tree.bytes - at);
    memory.copy(emitBytes(Channel.Payload, bytes), task.input + at, bytes);
  }
}
