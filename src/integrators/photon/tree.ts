import { Layout } from '../../runtime/layout.generated.js';
import { writeRecord } from '../../runtime/record.js';

/** The maximum number of photons in a leaf. Testing this many costs about as much as two more levels. */
const LEAF_PHOTONS = 16;

/** The kernel's `PhotonTree`, with the photons in any order and room for the planes that `balanceTree` finds. */
export function unbalancedTree(photons: Uint8Array, shot: number, excess: number): Uint8Array {
  const { PhotonTree, Photon, SplitPlane } = Layout;
  const count = photons.length / Photon.size;
  const leaves = 2 ** (32 - Math.clz32(count / LEAF_PHOTONS));
  const bytes = PhotonTree.size + photons.length + Photon.size * Math.ceil((leaves * SplitPlane.size) / Photon.size);
  const tree = new Uint8Array(bytes);
  writeRecord(new DataView(tree.buffer), PhotonTree, 0, { shot, excess, count, leaves, bytes });
  tree.set(photons, PhotonTree.size);
  return tree;
}
