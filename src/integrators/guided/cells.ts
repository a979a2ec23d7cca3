/** Divides space into cells of about equally many samples, so they are small where much light passes. */
import { CellAxis, Facing, Layout } from '../../runtime/layout.generated.js';
import { type RecordValues, writeRecord } from '../../runtime/record.js';
import { gathered, type Pool, SAMPLE } from './samples.js';

/** A cell with more samples is divided. Smaller cells learn more noise than detail. */
const MAX_SAMPLES = 384;
/** Fewer samples are not enough to fit a mixture. */
const MIN_SAMPLES = 8;
/** A plane is chosen from about this many samples. */
const PROBES = 32;

type Node = RecordValues<typeof Layout.CellNode>;

export interface Cells {
  /** The kernel's `GuideField`, but for the cells at its end. */
  readonly tree: Uint8Array;
  /** Cell by cell. */
  readonly samples: Uint8Array;
  /** How many each cell has, as 32-bit words. */
  readonly counts: Uint8Array;
}

/** Through the mean of the positions, across their widest spread. */
function planeThrough(records: Float32Array, members: Int32Array): { axis: number; split: number } {
  const step = Math.ceil(members.length / PROBES);
  const count = Math.ceil(members.length / step);
  let best = { axis: 0, split: 0, spread: -Infinity };
  for (let axis = 0; axis < 3; axis++) {
    let sum = 0;
    let squares = 0;
    for (let place = 0; place < members.length; place += step) {
      const coordinate = records[members[place] * SAMPLE.stride + SAMPLE.position + axis];
      sum += coordinate;
      squares += coordinate * coordinate;
    }
    const spread = squares - (sum * sum) / count;
    if (spread > best.spread) best = { axis, split: Math.fround(sum / count), spread };
  }
  return { axis: best.axis, split: best.split };
}

/** Moves the members whose `field` is below `bound` to the front, and returns how many they are. */
function partition(records: Float32Array, members: Int32Array, field: number, bound: number): number {
  const { stride } = SAMPLE;
  let below = 0;
  for (let place = 0; place < members.length; place++) {
    const member = members[place];
    members[place] = members[below];
    members[below] = member;
    below += Number(records[member * stride + field] < bound);
  }
  return below;
}

function packTree(nodes: readonly Node[]): Uint8Array {
  const { GuideField, CellNode } = Layout;
  const cellsStart = 16 * Math.ceil((GuideField.size + nodes.length * CellNode.size) / 16);
  const data = new DataView(new ArrayBuffer(cellsStart));
  writeRecord(data, GuideField, 0, { cellsStart });
  for (const [index, node] of nodes.entries())
    writeRecord(data, CellNode, GuideField.size + index * CellNode.size, node);
  return new Uint8Array(data.buffer);
}

export function cellsOf({ records, kept }: Pool): Cells {
  const nodes: Node[] = Array.from({ length: Facing.End }, () => ({ axis: CellAxis.Leaf, index: -1 }));
  const counts: number[] = [];
  const order = new Int32Array(kept.length);
  let placed = 0;
  const divide = (node: number, members: Int32Array): void => {
    const plane = members.length > MAX_SAMPLES ? planeThrough(records, members) : undefined;
    const below = plane ? partition(records, members, SAMPLE.position + plane.axis, plane.split) : 0;
    if (below > 0 && below < members.length) {
      const index = nodes.length;
      nodes[node] = { ...plane, index };
      nodes.push({ axis: CellAxis.Leaf, index: -1 }, { axis: CellAxis.Leaf, index: -1 });
      divide(index, members.subarray(0, below));
      divide(index + 1, members.subarray(below));
    } else if (members.length >= MIN_SAMPLES) {
      nodes[node] = { axis: CellAxis.Leaf, index: counts.length };
      counts.push(members.length);
      order.set(members, placed);
      placed += members.length;
    }
  };
  let rest = kept.slice();
  for (let facing = 0; facing < Facing.End; facing++) {
    const count = partition(records, rest, SAMPLE.facing, facing + 1);
    divide(facing, rest.subarray(0, count));
    rest = rest.subarray(count);
  }
  return {
    tree: packTree(nodes),
    samples: gathered(records, order.subarray(0, placed)),
    counts: new Uint8Array(Int32Array.from(counts).buffer),
  };
}
