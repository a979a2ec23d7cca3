// Texels and voxels are decoded into the memory that the kernel will read them from, so that they are held only once.
import type { Bitmap, Grid, LoadedScene } from '../domain/assets.js';
import { type Address, Heap } from './heap.js';

type Samples = Bitmap['data'];

/** Fewer bytes are copied later, which is cheaper than making a kernel memory for them. */
const MIN_BYTES = 2 ** 16;

const homes = new WeakMap<Samples, WebAssembly.Memory>();
/** Memories that hold samples, and in which no world has been built yet. */
const vacant = new WeakSet<WebAssembly.Memory>();

function areFinite(data: Samples): boolean {
  if (!(data instanceof Float32Array)) return true;
  for (let index = 0; index < data.length; index++) if (!Number.isFinite(data[index])) return false;
  return true;
}

/** Where the kernel finds the samples. Those from elsewhere are copied, with 0 for the NaN and infinity that filtering would spread. */
export function samplesIn(heap: Heap, data: Samples): Address {
  if (homes.get(data) === heap.memory) return data.byteOffset;
  const address = heap.copy(data);
  if (data instanceof Float32Array) {
    const copy = heap.view(Float32Array, address, data.length);
    for (let index = 0; index < copy.length; index++) if (!Number.isFinite(copy[index])) copy[index] = 0;
  }
  return address;
}

function withSamplesAt<T extends Bitmap | Grid>(heap: Heap, address: Address, asset: T): T {
  const type = asset.data.constructor as new (buffer: ArrayBufferLike, at: number, length: number) => Samples;
  const data = heap.view(type, address, asset.data.length);
  homes.set(data, heap.memory);
  return { ...asset, data };
}

/** The asset with its samples in the heap. */
export const movedInto = <T extends Bitmap | Grid>(heap: Heap, asset: T): T =>
  withSamplesAt(heap, samplesIn(heap, asset.data), asset);

/** Takes the images and grids of one load. Its heap is never cleared, so they last as long as anything refers to them. */
export class SampleStore {
  private heap?: Heap;

  /** The same values in their new place. Those that the kernel must not see as they are stay where they were. */
  keep<T extends Bitmap | Grid>(asset: T): T {
    if (asset.data.byteLength < MIN_BYTES || !areFinite(asset.data)) return asset;
    this.heap ??= new Heap();
    vacant.add(this.heap.memory);
    return withSamplesAt(this.heap, this.heap.copy(asset.data), asset);
  }
}

/** The kernel memory that holds a scene's samples, and for each of its images and grids whether it lies there. */
export interface SampleHome {
  readonly memory: WebAssembly.Memory;
  readonly holds: readonly boolean[];
}

const samplesOf = ({ bitmaps, grids }: LoadedScene): Samples[] =>
  [...bitmaps.values(), ...grids.values()].map(({ data }) => data);

/** Only the first to ask gets the memory: it never shrinks, so only one world may be built in it. */
export function takeSampleHome(loaded: LoadedScene): SampleHome | undefined {
  const memories = samplesOf(loaded).map((data) => homes.get(data));
  const memory = memories.find((each) => each && vacant.delete(each));
  return memory && { memory, holds: memories.map((each) => each === memory) };
}

/** Tells this thread where the samples lie of a scene that has come from another. */
export function settleSamples(loaded: LoadedScene, home: SampleHome | undefined): void {
  if (!home) return;
  vacant.add(home.memory);
  for (const [index, data] of samplesOf(loaded).entries()) if (home.holds[index]) homes.set(data, home.memory);
}

/** A heap in the memory that holds the scene's samples, if no world has been built there yet. */
export function heapBeside(loaded: LoadedScene): Heap | undefined {
  const home = takeSampleHome(loaded);
  return home && new Heap({ memory: home.memory });
}
