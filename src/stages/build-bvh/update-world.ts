import { isDeepStrictEqual } from 'node:util';
import type { LoadedScene } from '../../domain/assets.js';
import { createPacking, inputKey, type Named, namedIn } from '../../runtime/packing.js';
import { boundsOf, firstSpace, packWorld, WORLD_KEY, type World } from './build-bvh.js';
import { SceneBounds } from './geometry/bounds.js';
import { warnOfUnusedOptions, withLampsAsShapes } from './lamps.js';
import { isSameSpace } from './world-for.js';

/** The keys of the materials, media, meshes, images and grids of `was` that `now` has changed or dropped. */
function changedInputs(was: LoadedScene, now: LoadedScene): string[] {
  const changed = (table: keyof Named, names: Iterable<string>): string[] =>
    [...names]
      .filter((name) => !isDeepStrictEqual(namedIn(was, table, name), namedIn(now, table, name)))
      .map((name) => inputKey(table, name));
  return [
    ...(['materials', 'media'] as const).flatMap((table) => changed(table, Object.keys(was.scene[table]))),
    ...(['meshes', 'bitmaps', 'grids'] as const).flatMap((table) => changed(table, was[table].keys())),
  ];
}

/** All else that a world is built from. */
function contentsOf({ scene }: LoadedScene): unknown[] {
  return [scene.shapes, scene.prototypes, scene.ground, scene.lights, scene.softenTerminator, scene.camera?.medium];
}

/**
 * The world of an edited scene, in the memory of `world`. It renders the bits that `buildBvh(loaded)` would.
 *
 * Only what differs is packed again: a material with its textures, the light set, or the instances and the top tree.
 * What that replaces is freed, and so are all views. So `world` is void afterwards, and nothing may still be tracing
 * it. If this throws, `world` is good only for another update.
 */
export function updateWorld(world: World, loaded: LoadedScene): World {
  const { heap, warn, cache } = world.packing;
  if (!isDeepStrictEqual(world.loaded.scene.lights, loaded.scene.lights))
    warnOfUnusedOptions(loaded.scene.lights, warn);
  const stale = changedInputs(world.loaded, loaded);
  const isStill = stale.length === 0 && isDeepStrictEqual(contentsOf(world.loaded), contentsOf(loaded));
  const { known, latest } = world.bounds;
  const bounds = isStill ? new SceneBounds(withLampsAsShapes(loaded), known, latest) : boundsOf(loaded);
  const space = firstSpace(bounds, loaded.scene);
  // Every length in the kernel's memory depends on the space.
  if (!isSameSpace(space, world.packing)) cache.freeUnused();
  if (!isStill) cache.forget([WORLD_KEY, ...stale]);
  try {
    const updated = packWorld(loaded, bounds, createPacking({ ...space, heap, warn, loaded: bounds.loaded }, cache));
    cache.freeUnused(WORLD_KEY);
    return updated;
  } catch (error) {
    cache.freeUnused();
    throw error;
  }
}
