/** Divides space into cells of about equally many samples, so they are small where much light passes. */
import { Facing, Layout } from '../../runtime/layout.generated.js';
import { type RecordValues, writeRecord } from '../../runtime/record.js';
import { gathered, type Pool, SAMPLE } from './samples.js';

/** A cell with more samples is divided, in a pool of `USUAL_POOL`. Smaller cells learn more noise than detail. */
const MAX_SAMPLES = 200;
/** A larger pool gives both more cells and more samples to each. */
const USUAL_POOL = 2 ** 15;
/** A cell whose light rests on fewer samples waits until it has `MAX_DELAY` times as many in all. */
const MIN_EFFECTIVE_COUNT = 100;
const MAX_DELAY = 6;
/** Fewer samples are not enough to fit a mixture. */
const MIN_SAMPLES = 8;
/** A plane is chosen from about this many samples. */
const PROBES = 32;

type Node = RecordValues<typeof Layout.CellNode>;

const EMPTY: Node = { cell: -1 };

/** The places of a lane's four bytes in a vector, as one word. */
const bytesOfLane = (lane: number): number => 0x03020100 + 0x04040404 * lane;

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
  const cellsStart = GuideField.size + nodes.length * CellNode.size;
  const data = new DataView(new ArrayBuffer(cellsStart));
  writeRecord(data, GuideField, 0, { cellsStart });
  for (const [index, node] of nodes.entries())
    writeRecord(data, CellNode, GuideField.size + index * CellNode.size, node);
  return new Uint8Array(data.buffer);
}

/** How many samples of equal light would have the variance of these (Kish 1965). */
function effectiveCount(records: Float32Array, members: Int32Array): number {
  const { stride, weight, importance, radiance } = SAMPLE;
  let sum = 0;
  let squares = 0;
  for (let place = 0; place < members.length; place++) {
    const at = members[place] * stride;
    const light = records[at + weight] * records[at + importance] * records[at + radiance];
    sum += light;
    squares += light * light;
  }
  return squares > 0 ? (sum * sum) / squares : 0;
}

interface Halves {
  /** As a `CellNode` holds it. */
  readonly axis: number;
  readonly split: number;
  readonly low: Int32Array;
  readonly high: Int32Array;
}

/** If the members are few enough for one cell, or all in one place, they are all on the low side. */
function halve(records: Float32Array, members: Int32Array, limit: number): Halves {
  const isLarge =
    members.length > limit * MAX_DELAY ||
    (members.length > limit && effectiveCount(records, members) > MIN_EFFECTIVE_COUNT);
  const plane = isLarge ? planeThrough(records, members) : undefined;
  const below = plane ? partition(records, members, SAMPLE.position + plane.axis, plane.split) : 0;
  if (!plane || below === 0 || below === members.length)
    return { axis: bytesOfLane(0), split: Infinity, low: members, high: members.subarray(0, 0) };
  const { axis, split } = plane;
  return { axis: bytesOfLane(axis), split, low: members.subarray(0, below), high: members.subarray(below) };
}

export function cellsOf({ records, kept }: Pool): Cells {
  const nodes: Node[] = Array.from({ length: Facing.End }, () => EMPTY);
  const counts: number[] = [];
  const order = new Int32Array(kept.length);
  const limit = MAX_SAMPLES * Math.sqrt(Math.max(1, kept.length / USUAL_POOL));
  let placed = 0;
  const divide = (node: number, members: Int32Array): void => {
    const { axis, split, ...sides } = halve(records, members, limit);
    if (sides.high.length > 0) {
      const [low, high] = [halve(records, sides.low, limit), halve(records, sides.high, limit)];
      const children = nodes.length;
      const planes = { lowAxis: low.axis, lowSplit: low.split, highAxis: high.axis, highSplit: high.split };
      nodes[node] = { axis, split, ...planes, children };
      nodes.push(EMPTY, EMPTY, EMPTY, EMPTY);
      for (const [child, part] of [low.low, low.high, high.low, high.high].entries()) divide(children + child, part);
    } else if (members.length >= MIN_SAMPLES) {
      nodes[node] = { cell: counts.length };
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
