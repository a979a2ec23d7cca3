// What the background thread can be asked to do. Inputs and results are plain data.
import { map, right } from 'fp-ts/lib/Either.js';
import type { LoadedScene } from '../../domain/assets.js';
import type { Checked } from '../../domain/checked.js';
import type { Warn } from '../../domain/errors.js';
import { LoadCache } from '../../domain/load-cache.js';
import { once } from '../../domain/once.js';
import { versionOf } from '../../formats/files/disk.js';
import type { Box } from '../../runtime/packing.js';
import { type SampleHome, settleSamples, takeSampleHome } from '../../runtime/sample-store.js';
import { buildBvh } from '../build-bvh/build-bvh.js';
import { type DetachedWorld, detachWorld } from '../build-bvh/detach-world.js';
import { sceneBox } from '../build-bvh/geometry/bounds.js';
import { loadFromDisk } from '../decode-scene/load-scene.js';
import type { SceneOptions, SceneSource } from '../decode-scene/options.js';

/** A loaded scene on its way to another thread, with the kernel memory that holds its textures. */
export interface SentScene {
  readonly loaded: LoadedScene;
  readonly home?: SampleHome;
}

export interface BuildRequest extends SentScene {
  readonly threads: number;
}

export interface DecodeRequest {
  readonly source: SceneSource;
  readonly options: SceneOptions;
  /** Whether the thread keeps what it reads for the next request, as for an animation's frames. */
  readonly isCached: boolean;
}

export interface DecodedScene extends SentScene {
  /** For each key of a mesh, an image or a grid, a number that stays the same for as long as the asset does. */
  readonly assetIds: ReadonlyMap<string, number>;
}

const cache = new LoadCache(versionOf);
const ids = new WeakMap<object, number>();
let nextId = 0;

function idOf(asset: object): number {
  return once(ids, asset, () => nextId++);
}

function toSend(loaded: LoadedScene): DecodedScene {
  const assets = [...loaded.meshes, ...loaded.bitmaps, ...loaded.grids];
  return { loaded, home: takeSampleHome(loaded), assetIds: new Map(assets.map(([key, asset]) => [key, idOf(asset)])) };
}

/** A job gives the problems of bad input as its value, or throws them as an `InputError`. */
export const JOBS = {
  async decodeScene({ source, options, isCached }: DecodeRequest, warn: Warn): Promise<Checked<DecodedScene>> {
    return map(toSend)(await loadFromDisk(source, options, { warn, cache: isCached ? cache : undefined })());
  },
  async buildBvh({ loaded, home, threads }: BuildRequest, warn: Warn): Promise<Checked<DetachedWorld>> {
    settleSamples(loaded, home);
    return right(detachWorld(buildBvh(loaded, warn, undefined, threads)));
  },
  async sceneBox(loaded: LoadedScene): Promise<Checked<Box | undefined>> {
    return right(sceneBox(loaded));
  },
};

export type JobName = keyof typeof JOBS;
export type InputOf<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type ResultOf<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;
