// Judges whether a model's own lamps light it, by tiny renders with and without the studio. Only a render knows what
// shades, masks and metals make of a lamp, and that no studio reaches into a closed room.
import type { Bitmap, LoadedScene } from '../../domain/assets.js';
import { channelsOf } from '../../domain/channels.js';
import { decodeOrThrow } from '../../domain/codec/decode.js';
import { rewrite, walk } from '../../domain/codec/walk.js';
import type { Vec3 } from '../../domain/matrix.js';
import type { Camera } from '../../domain/scene/camera.js';
import { type Scene, scene as sceneCodec } from '../../domain/scene/scene.js';
import { type Emission, emission } from '../../domain/scene/texture.js';
import { total } from '../../domain/total.js';
import { EMPTY_STATE } from '../../domain/work.js';
import { Heap } from '../../runtime/heap.js';
import { buildBvh, type World } from '../build-bvh/build-bvh.js';
import { packView } from '../build-bvh/pack-view.js';
import { updateWorld } from '../build-bvh/update-world.js';
import { reconstruct } from '../reconstruct.js';
import { sampleStreams } from '../sample-streams.js';
import { splat } from '../splat.js';
import { Tracer } from '../trace.js';
import { studioLight } from './studio.js';

const PILOT = { side: 32, spp: 8, maxDepth: 6, textureSide: 128 };
/**
 * A pixel is well lit by lamps that give it `wellLit` of what the studio would, and `share` of the model must be. An
 * author who has placed a camera may well want most of it dark.
 */
const NEEDED = { withCamera: { wellLit: 0.2, share: 0.1 }, without: { wellLit: 1, share: 0.2 } };
/** A pixel glows if it emits this share of what the studio would give it. */
const GLOWING = 0.5;
/** The model glows all over if the rest is less than this share of it. */
const SPECK = 0.02;
/** Under a studio this many times brighter than usual, what the model itself still emits counts for nothing. */
const OUTSHINING = 2 ** 32;
/** Less than this, in the mean over the picture, is nothing that a studio could show. */
const NEGLIGIBLE = 1e-4;

export function hasLamps(scene: Scene): boolean {
  let found = scene.lights.length > 0;
  walk(sceneCodec, scene, (codec, value) => {
    found ||= codec === emission || (value as { readonly unlit?: unknown } | undefined)?.unlit === true;
  });
  return found;
}

const mapEmissions = (scene: Scene, change: (each: Emission) => Emission | undefined): Scene =>
  rewrite(sceneCodec, scene, (codec, value) => (codec === emission ? change(value as Emission) : value));

/** Bounces find a dim glow well enough, which spares the pilot a light tree over what may be every triangle. */
function unsampledIfDim(each: Emission): Emission {
  const { radiance, scale } = each;
  const peak = 'type' in radiance ? ('scale' in radiance ? radiance.scale : [1]) : radiance;
  return Math.max(...peak) * Math.max(...scale) <= 1 ? { ...each, weight: 0 } : each;
}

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

/** Each pixel's brightest channel, by the paths of so many segments. */
function brightnessOf(world: World, tracer: Tracer, minDepth: number, maxDepth: number): Float32Array {
  const { camera, film } = world.loaded.scene;
  const { sampler, integrator } = decodeOrThrow(sceneCodec, { integrator: { type: 'path', minDepth, maxDepth } });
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

/** Whether a model needs no studio, as the camera and the film of its `scene` see it. It stands along `up`. */
export function lightsItself(model: LoadedScene, up: Vec3, hasOwnCamera: boolean): boolean {
  const bitmaps = new Map(Array.from(model.bitmaps, ([key, bitmap]) => [key, shrunk(bitmap)]));
  const scene: Scene = {
    ...mapEmissions(model.scene, unsampledIfDim),
    background: [0, 0, 0],
    ground: undefined,
    renderings: [],
  };
  const world = buildBvh({ ...model, bitmaps, scene }, undefined, new Heap());
  const tracer = new Tracer(world.packing.heap);
  const emitted = brightnessOf(world, tracer, 1, 1);
  const reflected = brightnessOf(world, tracer, 2, PILOT.maxDepth);
  const lights = [{ ...studioLight(scene.camera as Camera, up), scale: [OUTSHINING, OUTSHINING, OUTSHINING] as const }];
  const lit = updateWorld(world, { ...model, bitmaps, scene: { ...mapEmissions(scene, () => undefined), lights } });
  const studio = brightnessOf(lit, tracer, 2, PILOT.maxDepth).map((value) => value / OUTSHINING);

  const { wellLit, share } = hasOwnCamera ? NEEDED.withCamera : NEEDED.without;
  let [wanted, given] = [0, 0];
  for (const [pixel, value] of studio.entries()) {
    // What glows is not dark, but neither does it show that the rest is lit.
    if (emitted[pixel] > GLOWING * value) continue;
    wanted += wellLit * value;
    given += Math.min(reflected[pixel], wellLit * value);
  }
  // All that shows glows, or is shut in. That is a finished scene if it has a camera, and otherwise wants a backdrop.
  if (wanted < Math.max(NEGLIGIBLE * studio.length, SPECK * wellLit * total(studio))) return hasOwnCamera;
  return given >= wanted * share;
}
