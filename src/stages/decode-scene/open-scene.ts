import { stat } from 'node:fs/promises';
import { basename, extname, resolve } from 'node:path';
import { right } from 'fp-ts/lib/Either.js';
import { flatMap } from 'fp-ts/lib/TaskEither.js';
import { type Checked, type CheckedTask, catching, failure } from '../../domain/checked.js';
import type { Warn } from '../../domain/errors.js';
import type { FileSource } from '../../domain/files.js';
import { isUrl, startOf } from '../../formats/files/store.js';
import { type Bundle, isZip, zipFiles } from '../../formats/files/zip.js';
import { decodeText } from '../../formats/text.js';
import { importerOf, SNIFFED_BYTES } from './import-scene.js';

/** The file that holds the scene, which may lie in a bundle. */
export interface OpenScene {
  readonly path: string;
  readonly files: FileSource;
  /** Its first bytes, which tell its format. */
  readonly start: Uint8Array;
}

/** What a bundle's scene may be called: first the scenes, then the models, which a scene would name. */
const RANKED_EXTENSIONS = [
  ['.json', '.jsonc', '.xml', '.test', '.scene', '.cuv'],
  ['.gltf', '.glb'],
  ['.obj', '.ply', '.stl', '.wo3', '.serialized'],
  ['.txt', ''],
];

/** The files of the best rank that hold a scene, the likeliest first: named as one, then nearest to the top. */
async function scenesIn(bundle: Bundle, zipPath: string): Promise<readonly string[]> {
  const stem = (path: string): string => basename(path).toLowerCase().split('.')[0];
  const likelihood = (path: string): number =>
    (['scene', 'main', stem(zipPath)].includes(stem(path)) ? 0.5 : 0) - path.split('/').length;
  for (const extensions of RANKED_EXTENSIONS) {
    const found: string[] = [];
    for (const path of bundle.paths) {
      const hidden = basename(path).startsWith('.') || path.includes('/__MACOSX/');
      if (hidden || !extensions.includes(extname(path.toLowerCase().replace(/\.gz$/, '')))) continue;
      const start = await startOf(bundle, path, SNIFFED_BYTES);
      const importer = importerOf(start);
      if (importer && (importer.isWhole?.(decodeText(start)) ?? true)) found.push(path);
    }
    if (found.length > 0) return found.sort((a, b) => likelihood(b) - likelihood(a));
  }
  return [];
}

async function sceneOfBundle(files: Bundle, file: string, warn: Warn): Promise<Checked<OpenScene>> {
  const [path, ...others] = await scenesIn(files, file);
  if (path === undefined) return failure({ file, message: 'holds no scene or model of a known format' });
  if (others.length > 0) {
    const rest = others.slice(0, 5).map((other) => basename(other));
    warn({ file, message: `holds several scenes; ${basename(path)} is used, not ${rest.join(', ')}` });
  }
  return right({ path, files, start: await startOf(files, path, SNIFFED_BYTES) });
}

async function whyNotFound(path: string): Promise<string> {
  if (isUrl(path)) return 'is a URL; download it first';
  const found = await stat(path).catch(() => undefined);
  if (found === undefined) return 'there is no such file';
  return found.isDirectory() ? 'is a folder; name the scene file in it' : 'is not a regular file; save it to one first';
}

/** Finds the scene that the user means by `name`, and keeps its bundle open, if it has one, for as long as `use` takes. */
export function withOpenScene<A>(
  name: string,
  { files, warn }: { readonly files: FileSource; readonly warn: Warn },
  use: (open: OpenScene) => CheckedTask<A>,
): CheckedTask<A> {
  return catching(async () => {
    const located = await files.locate(name, '');
    if (located === undefined) return failure({ file: name, message: await whyNotFound(name) });
    // Messages call the file what the user called it.
    const path = located === resolve(name) ? name : located;
    const start = await startOf(files, path, SNIFFED_BYTES);
    if (!isZip(start)) return use({ path, files, start })();
    const bundle = await zipFiles(path, files.reserve);
    return flatMap(() => sceneOfBundle(bundle, path, warn), use)().finally(bundle.close);
  });
}
