import { right } from 'fp-ts/lib/Either.js';
import { catching } from '../../../domain/checked.js';
import type { Importer } from '../importer.js';
import { topLevelKeys } from '../json.js';

/** Keys that only glTF has. Some writers sort them, so that `asset` may come after megabytes of accessors. */
const OWN_KEYS = ['asset', 'accessors', 'bufferViews', 'buffers'];

/**
 * glTF 2.0 and GLB. Its parameters are `time` in seconds, `memory` in MiB, and `animation`, `camera`, `scene` and
 * `variant` by name or number. The reader is loaded on first use, which spares every other format its start-up time.
 */
export const gltf: Importer = {
  name: 'glTF',
  recognizes: (text) => text.startsWith('glTF') || (topLevelKeys(text) ?? []).some((key) => OWN_KEYS.includes(key)),
  read: (file) => catching(async () => right(await (await import('./scene.js')).readGltfScene(file))),
};
