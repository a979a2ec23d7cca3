import { type TaskEither, tryCatch } from 'fp-ts/lib/TaskEither.js';
import type { LoadedScene } from '../../domain/assets.js';
import { isRecord } from '../../domain/codec/codec.js';
import { decodeOrThrow, type PlaceOf, problemAt } from '../../domain/codec/decode.js';
import {
  describeProblem,
  InputError,
  messageOf,
  type Problem,
  type Warn,
  withoutRepeats,
} from '../../domain/errors.js';
import type { FileSource } from '../../domain/files.js';
import { LoadCache } from '../../domain/load-cache.js';
import { SCENE_VERSION, type Scene, type SceneInput, scene as sceneCodec } from '../../domain/scene/scene.js';
import { diskFiles } from '../../formats/files/disk.js';
import { checkInstances } from '../build-bvh/geometry/instance-limits.js';
import { backFaceWarning } from './back-faces.js';
import { byteColorsIn } from './byte-colors.js';
import { checkScene } from './check-scene.js';
import { fileNamesIn, filesIn } from './file-uses.js';
import { loadMeshes } from './load-meshes.js';
import { loadTextures } from './load-textures.js';
import { Loading } from './loading.js';
import { type OpenScene, openScene } from './open-scene.js';
import { withBaseNames } from './output-names.js';
import { soundPartOf } from './sound-part.js';
import { unplacedCameraOf, withFramedCamera, withoutPlace } from './unplaced-camera.js';

export { decodeValue } from '../../domain/codec/decode.js';

export interface DecodeOptions {
  readonly warn: Warn;
  /** The folder in which the files of a scene given as a value are found; by default the working folder. */
  readonly baseDir?: string;
  /** Values for the `$` parameters of a Mitsuba scene. */
  readonly parameters?: Readonly<Record<string, string>>;
  /** The caller's overrides. What it returns is checked as the scene was, before any asset is read. */
  readonly edit?: (scene: Scene) => unknown;
  /** Where files are read from, in place of the disk. */
  readonly files?: FileSource;
  /** What the load before this one has read. */
  readonly cache?: LoadCache;
}

const isNewer = (value: unknown): value is { lumenflow: number } =>
  isRecord(value) && typeof value.lumenflow === 'number' && value.lumenflow > SCENE_VERSION;

function decoded(value: unknown, warn: Warn, placeOf?: PlaceOf): Scene {
  // Told apart from the other faults, which a newer file would have many of, all misleading.
  if (isNewer(value)) {
    const message = `the scene is of version ${value.lumenflow}, newer than ${SCENE_VERSION}; update Lumenflow`;
    throw new InputError(problemAt(['lumenflow'], message, placeOf));
  }
  return decodeOrThrow(sceneCodec, value, { warn, placeOf });
}

/** The fields that hold nearly all of a large scene. */
const BULK = ['materials', 'prototypes', 'shapes'] as const;

/** The scene after the caller's edit, and the names of the files that it brings. Bulk that it left alone is not read again. */
function edited(written: Scene, value: unknown, warn: Warn): { scene: Scene; added: ReadonlySet<string> } {
  const kept = BULK.filter((key) => isRecord(value) && value[key] === written[key]);
  const blanks = Object.fromEntries(kept.map((key) => [key, undefined]));
  const changed = decoded(isRecord(value) ? { ...value, ...blanks } : value, warn);
  const added = fileNamesIn(changed);
  if (added.size > 0) for (const name of fileNamesIn(written)) added.delete(name);
  return { scene: { ...changed, ...Object.fromEntries(kept.map((key) => [key, written[key]])) }, added };
}

/** The scene as it is written. If a value is at fault, the error also lists what the sound parts name in vain. */
async function asWritten(source: OpenScene, files: FileSource, warn: Warn): Promise<Scene> {
  try {
    return decoded(source.scene, warn, source.placeOf);
  } catch (thrown) {
    const rest = thrown instanceof InputError && !isNewer(source.scene) && soundPartOf(source.scene);
    if (!rest) throw thrown;
    const loading = new Loading(source, { files, names: new Set() }, warn, new LoadCache());
    // A fault of the whole, such as nesting without end, leaves nothing that is safe to walk.
    const judgesColors = !source.isForeign && !rest.allowGain && thrown.problems.every(({ field }) => field);
    const colors = judgesColors ? byteColorsIn(source.scene, source.placeOf) : [];
    loading.note([...thrown.problems, ...colors, ...checkScene(rest, source.placeOf)]);
    for (const [name, path] of filesIn(rest)) await loading.attempt(path, () => loading.find(name));
    loading.throwIfFaulty();
    throw thrown;
  }
}

/** A foreign scene's own colours mean what its renderer makes of them, so there only the caller's are judged. */
function misscaledColors({ isForeign, placeOf }: OpenScene, written: Scene, scene: Scene): Problem[] {
  if (scene.allowGain) return [];
  if (!isForeign) return byteColorsIn(scene, placeOf);
  const unchanged = BULK.filter((key) => scene[key] === written[key]).map((key) => [key, undefined]);
  const found = byteColorsIn({ ...scene, ...Object.fromEntries(unchanged) });
  const own = new Set(found.length > 0 ? byteColorsIn(written).map(describeProblem) : []);
  return found.filter((problem) => !own.has(describeProblem(problem)));
}

async function load(
  source: OpenScene,
  { warn, edit, files, cache = new LoadCache() }: DecodeOptions & { readonly files: FileSource },
): Promise<LoadedScene> {
  const written = await asWritten(source, files, warn);
  const value = edit ? edit(written) : written;
  const unplaced = unplacedCameraOf(written, value);
  const loadable = unplaced ? { ...(value as object), camera: withoutPlace(unplaced) } : value;
  const { scene: whole, added } = edited(written, loadable, warn);
  const { $schema, ...scene } = whole;
  const loading = new Loading(source, { files, names: added }, warn, cache);
  loading.note([...misscaledColors(source, written, whole), ...checkScene(scene, source.placeOf)]);
  const shaped = await loadMeshes(withBaseNames(scene), loading);
  const textured = await loadTextures(shaped.scene, loading);
  loading.throwIfFaulty();
  const read = { ...textured, meshes: shaped.meshes, ...(source.duration ? { duration: source.duration } : {}) };
  checkInstances(read, source.placeOf);
  const loaded = unplaced ? withFramedCamera(read, unplaced) : read;
  const backs = backFaceWarning(loaded, source.placeOf);
  if (backs) warn(backs);
  return loaded;
}

/**
 * The first stage: from a file of any known format, or a native scene as a value, to a scene with nothing left to
 * read. The error holds all the problems that were found.
 */
export function loadScene(source: string | SceneInput, options: DecodeOptions): TaskEither<InputError, LoadedScene> {
  return tryCatch(
    async () => {
      options.cache?.startLoad();
      const sources = new Map<string, boolean>();
      const reading = { ...options, warn: withoutRepeats(options.warn), files: options.files ?? diskFiles(sources) };
      const open = await openScene(source, { ...reading, isOnDisk: !options.files });
      const loaded = await load(open, reading).finally(open.close);
      return sources.size > 0 ? { ...loaded, sources } : loaded;
    },
    (cause) => {
      if (cause instanceof InputError) return cause;
      const file = typeof source === 'string' ? source : undefined;
      return Object.assign(new InputError({ file, message: `cannot be loaded: ${messageOf(cause)}` }), { cause });
    },
  );
}
