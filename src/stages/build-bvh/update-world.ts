import { isDeepStrictEqual } from 'node:util';
import type { LoadedScene } from '../../domain/assets.js';
import { createPacking, inputKey, type Named, namedIn } from '../../runtime/packing.js';
import { boundsOf, firstSpace, packWorld, WORLD_KEY, type World } from './build-bvh.js';
import { SceneBounds } from './geometry/bounds.js';
import { mayDivideTrees, TreeHistory } from './geometry/tree-history.js';
import { warnOfUnusedOptions, withLampsAsShapes } from './lamps.js';
import { isSameSpace } from './world-for.js';

/** The names of the materials, media, meshes, images and grids of `was` that `now` has changed or dropped. */
function changedInputs(was: LoadedScene, now: LoadedScene): Record<keyof Named, string[]> {
  const changed = (table: keyof Named, names: Iterable<string>): string[] =>
    [...names].filter((name) => !isDeepStrictEqual(namedIn(was, table, name), namedIn(now, table, name)));
  return {
    materials: changed('materials', Object.keys(was.scene.materials)),
    media: changed('media', Object.keys(was.scene.media)),
    meshes: changed('meshes', was.meshes.keys()),
    bitmaps: changed('bitmaps', was.bitmaps.keys()),
    grids: changed('grids', was.grids.keys()),
  };
}

/** All else that a world is built from. */
function contentsOf(loaded: LoadedScene): unknown[] {
  const { shapes, prototypes, ground, lights, softenTerminator, camera } = loaded.scene;
  return [shapes, prototypes, ground, lights, softenTerminator, camera?.medium, mayDivideTrees(loaded)];
}

/** The scene, marked as one of several that one world is edited into. */
export const inSeries = (loaded: LoadedScene): LoadedScene =>
  loaded.inSeries ? loaded : { ...loaded, inSeries: true };

/**
 * The world of an edited scene, in the memory of `world`. It renders the bits that `buildBvh(inSeries(edited))` would.
 *
 * Only what differs is packed again: a material with its textures, the light set, or what has moved and the top tree.
 * What that replaces is freed, and so are all views. So `world` is void afterwards, and nothing may still be tracing
 * it. If this throws, `world` is good only for another update.
 */
export function updateWorld(world: World, edited: LoadedScene): World {
  const loaded = inSeries(edited);
  const { heap, warn, cache } = world.packing;
  if (!isDeepStrictEqual(world.loaded.scene.lights, loaded.scene.lights))
    warnOfUnusedOptions(loaded.scene.lights, warn);
  const changed = changedInputs(world.loaded, loaded);
  const stale = Object.entries(changed).flatMap(([table, names]) =>
    names.map((name) => inputKey(table as keyof Named, name)),
  );
  const isStill = stale.length === 0 && isDeepStrictEqual(contentsOf(world.loaded), contentsOf(loaded));
  const { known, latest } = world.bounds;
  const bounds = isStill ? new SceneBounds(withLampsAsShapes(loaded), known, latest) : boundsOf(loaded);
  const space = firstSpace(bounds, loaded.scene);
  // An update that failed has freed the trees.
  const history = new TreeHistory(heap, cache.has(WORLD_KEY) ? world.trees : [], new Set(changed.meshes));
  // Every length in the kernel's memory depends on the space. Trees that can be refitted must last until they are.
  if (!isSameSpace(space, world.packing)) {
    if (mayDivideTrees(loaded)) cache.forgetAll();
    else cache.freeUnused();
  }
  // Without an order of ties, only the trees of a fresh build give its bits.
  if (mayDivideTrees(world.loaded) && !mayDivideTrees(loaded)) cache.freeUnused();
  if (!isStill) cache.forget([WORLD_KEY, ...stale]);
  try {
    const packing = createPacking({ ...space, heap, warn, loaded: bounds.loaded }, cache);
    const updated = packWorld({ loaded, bounds, threads: world.threads }, packing, history);
    cache.freeUnused(WORLD_KEY);
    return updated;
  } catch (error) {
    cache.freeUnused();
    throw error;
  }
}
