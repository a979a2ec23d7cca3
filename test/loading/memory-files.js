import { posix } from 'node:path';
import { fileSource, treeOf } from '../../dist/formats/files/store.js';

/** Files held in memory, by path; strings are stored as UTF-8. `locate` gives the paths back as they are written here. */
export function memoryFiles(files) {
  const rooted = (path) => posix.resolve('/', path);
  const keys = new Map(Object.keys(files).map((key) => [rooted(key), key]));
  const tree = treeOf(keys.keys());
  const source = fileSource({
    ...tree,
    isFile: (path) => tree.isFile(rooted(path)),
    async *chunks(path) {
      const content = files[keys.get(rooted(path)) ?? path];
      yield typeof content === 'string' ? new TextEncoder().encode(content) : content;
    },
  });
  return {
    ...source,
    async locate(name, from) {
      const path = await source.locate(name, from);
      if (path !== undefined) return keys.get(path);
      return Object.hasOwn(files, name) ? name : undefined;
    },
  };
}
