import { right } from 'fp-ts/lib/Either.js';
import { catching } from '../../domain/checked.js';
import type { SceneInput } from '../../domain/scene/scene.js';
import { readText } from '../text.js';
import type { Importer } from './importer.js';
import { parseJson, topLevelKeys } from './json.js';

/** Lumenflow's own format. It takes any JSON object, so it comes after the other JSON formats in the table. */
export const native: Importer = {
  name: 'Lumenflow',
  recognizes: (text) => topLevelKeys(text) !== undefined,
  isWhole: (text) => ['lumenflow', 'shapes', 'lights'].some((key) => topLevelKeys(text)?.includes(key)),
  read: ({ path, files, warn }) =>
    catching(async () => {
      const { value, placeOf } = parseJson(await readText(files, path), path, warn);
      return right({ scene: value as SceneInput, placeOf });
    }),
};
