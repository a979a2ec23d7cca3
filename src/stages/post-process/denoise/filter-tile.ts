import { type Address, Heap } from '../../../runtime/heap.js';
import { Layout } from '../../../runtime/layout.generated.js';
import { PASSES } from './settings.js';

/** A window of the picture; every array has three values a pixel. */
export interface Tile {
  readonly width: number;
  readonly height: number;
  readonly light: Float32Array;
  readonly variance: Float32Array;
  readonly albedo?: Float32Array;
  readonly normal?: Float32Array;
}

/** The most pixels along a side of a tile. */
export const TILE_SIDE = 512;
/** How far a pass reads, with its patch and the spare lanes of its last vector. */
const MARGIN = 8 + Math.max(...PASSES.map(({ radius, step }) => radius * step));
/** Two noisy pictures of six planes, a pooled variance, albedo, normal and the mask. */
const PLANES = 22;

const strideFor = (width: number): number => 4 * Math.ceil((width + 2 * MARGIN) / 4);
const planeLength = (width: number, height: number): number => strideFor(width) * (height + 2 * MARGIN);

/** Three planes and the record that names them. */
interface Planes {
  readonly record: Address;
  readonly values: Float32Array;
}

/** A thread's kernel and the memory that it uses for one tile after another. */
class Workspace {
  private readonly heap = new Heap();
  private readonly memory = this.heap.allocate(4 * PLANES * planeLength(TILE_SIDE, TILE_SIDE));
  private readonly records = Array.from({ length: 7 }, () => this.heap.create(Layout.RgbPlanes, {}));
  private readonly pictures = [0, 1].map(() => this.heap.create(Layout.NoisyPlanes, {}));
  private readonly canvas = this.heap.create(Layout.DenoiseCanvas, {});
  private readonly pass = this.heap.create(Layout.DenoisePass, {});

  filter(tile: Tile): Float32Array {
    const { heap, canvas, pass } = this;
    const { width, height } = tile;
    const [stride, length] = [strideFor(width), planeLength(width, height)];
    const corner = MARGIN * stride + MARGIN;
    const all = heap.view(Float32Array, this.memory, PLANES * length).fill(0);
    const addressOf = (plane: number): Address => this.memory + 4 * (plane * length + corner);
    const [albedo, normal, pooled, ...noisy] = this.records.map((record, index): Planes => {
      const [red, green, blue] = [0, 1, 2].map((channel) => addressOf(3 * index + channel));
      heap.write(Layout.RgbPlanes, record, { red, green, blue });
      return { record, values: all.subarray(3 * index * length, 3 * (index + 1) * length) };
    });
    const inside = all.subarray((PLANES - 1) * length);
    for (let y = 0; y < height; y++) inside.fill(1, corner + y * stride, corner + y * stride + width);
    const features = { inside: addressOf(PLANES - 1), albedo: albedo.record, normal: normal.record };
    heap.write(Layout.DenoiseCanvas, canvas, { width, height, stride, ...features });

    const copy = (pixels: Float32Array, { values }: Planes, direction: 'in' | 'out'): Float32Array => {
      for (let y = 0, i = 0; y < height; y++) {
        for (let at = corner + y * stride, end = at + width; at < end; at++) {
          for (let c = 0; c < 3; c++, i++) {
            if (direction === 'in') values[at + c * length] = pixels[i];
            else pixels[i] = values[at + c * length];
          }
        }
      }
      return pixels;
    };
    let [light, variance, nextLight, nextVariance] = noisy;
    copy(tile.light, light, 'in');
    copy(tile.variance, variance, 'in');
    if (tile.albedo) copy(tile.albedo, albedo, 'in');
    if (tile.normal) copy(tile.normal, normal, 'in');

    const [source, target] = this.pictures;
    for (const { pooling, ...settings } of PASSES) {
      heap.kernel.denoiseVariance(canvas, variance.record, pooled.record, pooling);
      for (const { values } of [nextLight, nextVariance]) values.fill(0);
      heap.write(Layout.NoisyPlanes, source, { light: light.record, variance: pooled.record });
      heap.write(Layout.NoisyPlanes, target, { light: nextLight.record, variance: nextVariance.record });
      heap.write(Layout.DenoisePass, pass, settings);
      heap.kernel.denoisePass(canvas, pass, source, target);
      [light, variance, nextLight, nextVariance] = [nextLight, nextVariance, light, variance];
    }
    return copy(new Float32Array(tile.light.length), light, 'out');
  }
}

let workspace: Workspace | undefined;

/** The tile's light without its noise. This is also the task that the pool's threads run. */
export default function filterTile(tile: Tile): Float32Array {
  workspace ??= new Workspace();
  return workspace.filter(tile);
}
