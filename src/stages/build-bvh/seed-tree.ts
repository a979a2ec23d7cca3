// Builds the k-d tree of the seeds from which the path tracer's specular connections start.
import { clamp } from '../../domain/clamp.js';
import type { Address, Heap } from '../../runtime/heap.js';
import { Layout } from '../../runtime/layout.generated.js';

/** The most seeds in a cell. Too few miss some of its solutions, and so do seeds from too far away. */
const cellSeeds = (all: number): number => clamp(Math.ceil(Math.sqrt(all)), 16, 256);
/** A cell's box grows on each side by this share of its longest side. */
const MARGIN = 0.25;
/** The fourth coordinate tells the lights apart, and is odd in a medium. */
const SOURCE = 3;
const AXES = [0, 1, 2];

const WORDS = Layout.Seed.size / 4;
const PLACE = Layout.Seed.fields.place[0] / 4;
const EXTENT = Layout.Seed.fields.extent[0] / 4;

interface Bounds {
  readonly min: number[];
  readonly max: number[];
  readonly mean: number[];
  readonly extent: number;
}

/** `order` lists seeds by where they start in `words`. */
function boundsOf(words: Float32Array, order: Uint32Array): Bounds {
  const min = [Infinity, Infinity, Infinity, Infinity];
  const max = min.map((each) => -each);
  const sums = [0, 0, 0, 0];
  let extent = 0;
  for (const seed of order) {
    extent += words[seed + EXTENT];
    for (let axis = 0; axis <= SOURCE; axis++) {
      const coordinate = words[seed + PLACE + axis];
      if (coordinate < min[axis]) min[axis] = coordinate;
      if (coordinate > max[axis]) max[axis] = coordinate;
      sums[axis] += coordinate;
    }
  }
  return { min, max, mean: sums.map((sum) => sum / order.length), extent };
}

/** Moves the seeds whose coordinate is below `split` to the front, and returns their number. */
function partition(words: Float32Array, order: Uint32Array, axis: number, split: number): number {
  let below = 0;
  for (let index = 0; index < order.length; index++) {
    const seed = order[index];
    if (!(words[seed + PLACE + axis] < split)) continue;
    order[index] = order[below];
    order[below++] = seed;
  }
  return below;
}

function packCell(heap: Heap, words: Float32Array, order: Uint32Array, { min, max, extent }: Bounds): Address {
  const [long, middle, short] = AXES.map((axis) => max[axis] - min[axis]).sort((a, b) => b - a);
  const margin = MARGIN * long;
  const size = long * Math.max(middle, margin) * (min[SOURCE] % 2 === 1 ? Math.max(short, margin) : 1);
  const seeds = heap.allocate(order.length * Layout.Seed.size);
  // As floats, the bits of the turns might be changed on the way.
  const from = new Uint32Array(words.buffer, words.byteOffset, words.length);
  const to = heap.view(Uint32Array, seeds, order.length * WORDS);
  for (let at = 0; at < to.length; at++) to[at] = from[order[Math.floor(at / WORDS)] + (at % WORDS)];
  return heap.create(Layout.SeedNode, {
    min: [...AXES.map((axis) => min[axis] - margin), min[SOURCE]],
    max: [...AXES.map((axis) => max[axis] + margin), max[SOURCE]],
    seeds,
    count: order.length,
    strength: size > 0 ? extent / size : 0,
  });
}

function packNode(heap: Heap, words: Float32Array, order: Uint32Array): Address {
  const limit = cellSeeds(words.length / WORDS);
  const bounds = boundsOf(words, order);
  const sides = bounds.max.map((high, axis) => high - bounds.min[axis]);
  const isMixed = sides[SOURCE] > 0;
  if (!isMixed && order.length <= limit) return packCell(heap, words, order, bounds);
  const axis = isMixed ? SOURCE : sides.indexOf(Math.max(...sides));
  const split = isMixed ? Math.ceil(bounds.min[axis] + sides[axis] / 2) : Math.fround(bounds.mean[axis]);
  const count = partition(words, order, axis, split);
  // Seeds that cannot be told apart are one solution, so a cell's worth of them is enough.
  if (count === 0 || count === order.length) return packCell(heap, words, order.subarray(0, limit), bounds);
  const [below, above] = [order.subarray(0, count), order.subarray(count)].map((half) => packNode(heap, words, half));
  return heap.create(Layout.SeedNode, { axis, split, below, above });
}

export interface Seeds {
  /** The kernel's `SeedNode`, or 0 if there are no seeds. */
  readonly seedTree: Address;
  /** Whether bounces alone would find all the light behind the glass, although with more noise. */
  readonly bouncesSuffice: boolean;
}

export function packSeeds(heap: Heap, world: Address, photons: number): Seeds {
  const block = heap.borrow(photons * Layout.Seed.size);
  try {
    const shooter = heap.create(Layout.SeedShooter, { seeds: block.address, capacity: photons });
    heap.kernel.shootSeeds(world, shooter);
    const { count, bouncesSuffice } = heap.read(Layout.SeedShooter, shooter);
    const order = Uint32Array.from({ length: count }, (_, index) => index * WORDS);
    const seedTree = count && packNode(heap, heap.view(Float32Array, block.address, count * WORDS), order);
    return { seedTree, bouncesSuffice: Boolean(bouncesSuffice) };
  } finally {
    heap.free(block);
  }
}
