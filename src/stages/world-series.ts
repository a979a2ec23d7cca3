import type { LoadedScene } from '../domain/assets.js';
import type { Warn } from '../domain/errors.js';
import type { buildBvh, World } from './build-bvh/build-bvh.js';
import { inSeries, updateWorld } from './build-bvh/update-world.js';
import { buildBvhInBackground } from './build-in-background.js';
import { swapImages } from './swap-images.js';

/** Worlds for one scene after another, in one kernel memory that does not grow with their number. */
export class WorldSeries {
  private world?: World;
  /** Whether a caller's own `build` has changed the scene, which an update would not do. */
  private isAltered = false;

  /** Without a `build`, the first world is built on another thread. Updates run on this one. */
  constructor(
    private readonly build: typeof buildBvh | undefined,
    private readonly warn: Warn,
    private readonly threads = 1,
  ) {}

  /** The world before it is void from now on, so nothing may still be tracing that one. */
  async next(scene: LoadedScene, signal?: AbortSignal): Promise<World> {
    const loaded = inSeries(scene);
    const { world, build, warn, threads } = this;
    if (world && !this.isAltered) {
      world.packing.cache.keepSpares();
      this.world = updateWorld(swapImages(world, loaded), loaded);
    } else if (!build) this.world = await buildBvhInBackground(loaded, warn, signal, threads);
    else {
      world?.packing.cache.freeUnused();
      this.world = build(loaded, warn, world?.packing.heap, threads);
      this.isAltered = this.world.loaded !== loaded;
    }
    return this.world;
  }
}
