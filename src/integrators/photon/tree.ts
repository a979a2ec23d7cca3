import { total } from '../../domain/total.js';
import { Layout, TreeSize } from '../../runtime/layout.generated.js';
import { writeRecord } from '../../runtime/record.js';

/** The maximum number of photons in a leaf. Testing this many costs about as much as two more levels. */
const LEAF_PHOTONS = 16;

/** The kernel's `PhotonTree`s in a row, with the photons in any order and room for the planes that `balanceTrees` finds. */
export function unbalancedTrees(maps: readonly { readonly photons: Uint8Array; readonly shot: number }[]): Uint8Array {
  const { PhotonTree, Photon, SplitPlane } = Layout;
  const headers = maps.map(({ photons, shot }) => {
    const count = photons.length / Photon.size;
    const leaves = 2 ** (32 - Math.clz32(count / LEAF_PHOTONS));
    const planeBytes = Photon.size * Math.ceil((leaves * SplitPlane.size) / Photon.size);
    return { shot, count, leaves, bytes: TreeSize.HeaderBytes + photons.length + planeBytes };
  });
  const blob = new Uint8Array(total(headers.map(({ bytes }) => bytes)));
  let at = 0;
  for (const [index, header] of headers.entries()) {
    writeRecord(new DataView(blob.buffer), PhotonTree, at, header);
    blob.set(maps[index].photons, at + TreeSize.HeaderBytes);
    at += header.bytes;
  }
  return blob;
}
