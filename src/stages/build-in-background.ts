// Work on a loaded scene that leaves the calling thread free, unless it is over sooner than a thread would start.
import type { LoadedScene } from '../domain/assets.js';
import { orThrow } from '../domain/checked.js';
import type { Warn } from '../domain/errors.js';
import { once } from '../domain/once.js';
import type { Shape } from '../domain/scene/shape.js';
import { total } from '../domain/total.js';
import type { Box } from '../runtime/packing.js';
import { weightOf } from '../runtime/pieces.js';
import { takeSampleHome } from '../runtime/sample-store.js';
import { BackgroundThread } from './background/thread.js';
import { buildBvh, type World } from './build-bvh/build-bvh.js';
import { attachWorld } from './build-bvh/detach-world.js';
import { sceneBox } from './build-bvh/geometry/bounds.js';
import { unsharedCost } from './build-bvh/geometry/instance-limits.js';

/** The work, in triangles, that the calling thread takes on itself. It takes less than a tenth of a second. */
const ALLOWANCE = 30_000;
/** So many samples of a texture or a grid take as long to pack as one triangle. */
const SAMPLES_PER_TRIANGLE = 64;

/** It errs on the large side: each instance counts as a copy of its prototype. */
function isSmall(loaded: LoadedScene): boolean {
  const { scene, bitmaps, grids } = loaded;
  const values = weightOf(scene, ALLOWANCE);
  if (values > ALLOWANCE) return false;
  const prototypes = new Map<string, number>();
  const costOf = (shape: Shape): number =>
    shape.type === 'instance'
      ? once(prototypes, shape.of, () => 1 + total(scene.prototypes[shape.of].map(costOf)))
      : unsharedCost(loaded, shape);
  const samples = total([...bitmaps.values(), ...grids.values()].map(({ data }) => data.length));
  const triangles = total([...loaded.meshes.values()].map(({ indices }) => indices.length / 3));
  return (
    triangles <= ALLOWANCE && values + samples / SAMPLES_PER_TRIANGLE + total(scene.shapes.map(costOf)) <= ALLOWANCE
  );
}

/** `buildBvh` on a thread of its own. It rejects with the signal's reason as soon as that aborts. */
export async function buildBvhInBackground(
  loaded: LoadedScene,
  warn: Warn = () => {},
  signal?: AbortSignal,
  threads = 1,
): Promise<World> {
  signal?.throwIfAborted();
  if (isSmall(loaded)) return buildBvh(loaded, warn, undefined, threads);
  const home = takeSampleHome(loaded);
  const thread = BackgroundThread.acquire();
  const result = await thread.run('buildBvh', { loaded, home, threads }, warn, signal);
  await thread.end();
  const detached = orThrow(result);
  // The memory comes back as another object, and this thread knows its textures by the one that it sent.
  return attachWorld({ ...detached, memory: home?.memory ?? detached.memory }, loaded, warn);
}

/** `sceneBox`, likewise. */
export async function sceneBoxInBackground(loaded: LoadedScene, signal?: AbortSignal): Promise<Box | undefined> {
  if (isSmall(loaded)) return sceneBox(loaded);
  const thread = BackgroundThread.acquire();
  return orThrow(await thread.run('sceneBox', loaded, undefined, signal).finally(() => thread.release()));
}
