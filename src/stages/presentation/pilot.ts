// A pilot is a tiny render, on the calling thread, by which loading decides how to light a scene.
import type { Bitmap, LoadedScene } from '../../domain/assets.js';
import { channelsOf } from '../../domain/channels.js';
import { decodeOrThrow } from '../../domain/codec/decode.js';
import { rewrite } from '../../domain/codec/walk.js';
import type { Camera } from '../../domain/scene/camera.js';
import { integrator as integratorCodec } from '../../domain/scene/integrator.js';
import { type Scene, scene as sceneCodec } from '../../domain/scene/scene.js';
import { type Emission, emission } from '../../domain/scene/texture.js';
import { EMPTY_STATE } from '../../domain/work.js';
import type { World } from '../build-bvh/build-bvh.js';
import { packView } from '../build-bvh/pack-view.js';
import { reconstruct } from '../reconstruct.js';
import { sampleStreams } from '../sample-streams.js';
import { splat } from '../splat.js';
import type { Tracer } from '../trace.js';

const PILOT = { side: 32, spp: 8, textureSide: 128 };

export const mapEmissions = (scene: Scene, change: (each: Emission) => Emission | undefined): Scene =>
  rewrite(sceneCodec, scene, (codec, value) => (codec === emission ? change(value as Emission) : value));

/** Point-sampled, so that the pilot need not hold a second copy of a large texture. */
function shrunk(bitmap: Bitmap): Bitmap {
  const { channels } = bitmap;
  const [width, height] = [bitmap.width, bitmap.height].map((side) => Math.min(side, PILOT.textureSide));
  const data = bitmap.data.slice(0, width * height * channels);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const x = Math.floor((((pixel % width) + 0.5) * bitmap.width) / width);
    const y = Math.floor(((Math.floor(pixel / width) + 0.5) * bitmap.height) / height);
    const from = (y * bitmap.width + x) * channels;
    for (let channel = 0; channel < channels; channel++) data[pixel * channels + channel] = bitmap.data[from + channel];
  }
  return { ...bitmap, width, height, data };
}

export const withSmallBitmaps = (loaded: LoadedScene): LoadedScene => ({
  ...loaded,
  bitmaps: new Map(Array.from(loaded.bitmaps, ([key, bitmap]) => [key, shrunk(bitmap)])),
});

/** Each pixel's brightest channel, by the paths of so many segments. */
export function brightnessOf(world: World, tracer: Tracer, minDepth: number, maxDepth: number): Float32Array {
  const { camera, film } = world.loaded.scene;
  const { sampler } = decodeOrThrow(sceneCodec, {});
  const integrator = decodeOrThrow(integratorCodec, { type: 'path', minDepth, maxDepth });
  const job = { camera: camera as Camera, film, sampler, integrator, features: false };
  const stopFlag = world.packing.heap.allocate(4);
  const context = { view: packView(world, job), channels: channelsOf(job), shared: 0, sharedBytes: 0, stopFlag };
  let state = EMPTY_STATE;
  while (state.passes < PILOT.spp) {
    const batch = sampleStreams(job, state, PILOT.spp - state.passes);
    const deltas = batch.units.map((unit) => tracer.trace(unit, context));
    state = splat(job, state, batch, deltas);
  }
  const { color } = reconstruct(job, state);
  return new Float32Array(color.length / 3).map((_, pixel) => Math.max(...color.subarray(3 * pixel, 3 * pixel + 3)));
}

/** The film of a pilot for a picture of this shape. */
export function pilotFilm({ width, height }: Scene['film']): Scene['film'] {
  const side = (pixels: number): number => Math.ceil((PILOT.side * pixels) / Math.max(width, height));
  return decodeOrThrow(sceneCodec, { film: { width: side(width), height: side(height), filter: { type: 'box' } } })
    .film;
}
