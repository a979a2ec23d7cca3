import type { SceneInput } from '../../domain/scene/scene.js';
import { decodeText } from '../text.js';
import type { Importer } from './importer.js';
import { parseJson, topLevelKeys } from './json.js';

/** Lumenflow's own format. It takes any JSON object, so it comes after the other JSON formats in the table. */
export const native: Importer = {
  name: 'Lumenflow',
  recognizes: (text) => topLevelKeys(text) !== undefined,
  isWhole: (text) => ['lumenflow', 'shapes', 'lights'].some((key) => topLevelKeys(text)?.includes(key)),
  async read({ path, files, warn }) {
    const { value, placeOf } = parseJson(decodeText(await files.read(path)), path, warn);
    return { scene: value as SceneInput, placeOf };
  },
};
