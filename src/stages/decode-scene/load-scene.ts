import { join } from 'node:path';
import * as E from 'fp-ts/lib/Either.js';
import { pipe } from 'fp-ts/lib/function.js';
import * as TE from 'fp-ts/lib/TaskEither.js';
import type { LoadedScene } from '../../domain/assets.js';
import { all, type CheckedTask, catching, unless } from '../../domain/checked.js';
import { describeProblem, type Problem } from '../../domain/errors.js';
import type { Reserve } from '../../domain/files.js';
import { LoadCache } from '../../domain/load-cache.js';
import { diskFiles } from '../../formats/files/disk.js';
import { weightOf } from '../../runtime/pieces.js';
import { instanceProblems } from '../build-bvh/geometry/instance-limits.js';
import { AssetFinder, type LoadContext } from './asset-finder.js';
import { warnOfBackFaces } from './back-faces.js';
import { misscaledColors } from './byte-colors.js';
import { checkScene } from './check-scene.js';
import { decodeEdited, decodeWritten, type EditedScene } from './decode-fields.js';
import { importScene, type WrittenScene } from './import-scene.js';
import { loadMeshes } from './load-meshes.js';
import { loadTextures } from './load-textures.js';
import { withOpenScene } from './open-scene.js';
import type { SceneOptions, SceneSource } from './options.js';
import { withBaseNames } from './output-names.js';
import { withFramedCamera } from './unplaced-camera.js';

/** One value of a scene takes as long to check as this many bytes of a mesh take to read. */
const VALUE_COST = 100;
/** Counting further would tell nothing more: so many values are too many for any load that has a limit. */
const MAX_COUNTED = 2 ** 16;

const distinct = (problems: readonly Problem[]): Problem[] => [
  ...new Map(problems.map((problem) => [describeProblem(problem), problem])).values(),
];

/** Reads the meshes, images and grids, and checks the scene's parts against each other. No step hides another's problems. */
function loadAssets(source: WrittenScene, edited: EditedScene, context: LoadContext): CheckedTask<LoadedScene> {
  const { written, scene, addedFiles } = edited;
  const finder = new AssetFinder(source, context, addedFiles);
  return async () => {
    const checked = unless([...misscaledColors(source, written, scene), ...checkScene(scene, source.placeOf)], scene);
    // Meshes come first, since their files may bring materials with textures.
    const shaped = await loadMeshes(withBaseNames(scene), finder);
    const textured = await loadTextures(shaped.scene, finder)();
    return pipe(
      all([checked, shaped.meshes, textured]),
      E.map(([, meshes, rest]) => ({ ...rest, meshes })),
    );
  };
}

function loadWritten(source: WrittenScene, options: SceneOptions, context: LoadContext): CheckedTask<LoadedScene> {
  const { placeOf, duration } = source;
  return pipe(
    catching(() => E.right(context.files.reserve(VALUE_COST * weightOf(source.scene, MAX_COUNTED)))),
    TE.flatMap(() => decodeWritten(source, context)),
    TE.flatMapEither((written) => decodeEdited(written, options, context.warn)),
    TE.bindTo('edited'),
    TE.bind('loaded', ({ edited }) => loadAssets(source, edited, context)),
    TE.tapEither(({ loaded }) => unless(instanceProblems(loaded, placeOf), loaded)),
    TE.flatMapEither(({ edited, loaded }) => withFramedCamera(loaded, edited.unplacedCamera)),
    TE.tapIO((loaded) => () => warnOfBackFaces(loaded, context.warn, placeOf)),
    TE.map((loaded) => (duration ? { ...loaded, duration } : loaded)),
  );
}

/**
 * From a file of any known format, or a native scene as a value, to a scene with nothing left to read; or to all the
 * problems that were found on the way.
 */
export function loadScene(source: SceneSource, options: SceneOptions, context: LoadContext): CheckedTask<LoadedScene> {
  const { baseDir = '.', parameters } = options;
  const load = (written: WrittenScene): CheckedTask<LoadedScene> => loadWritten(written, options, context);
  const loading =
    typeof source === 'string'
      ? withOpenScene(source, context, ({ path, files, start }) =>
          pipe(importScene({ ...context, path, files, parameters }, start), TE.flatMap(load)),
        )
      : load({ scene: source, path: join(baseDir, 'scene'), files: context.files });
  return pipe(loading, TE.mapLeft(distinct));
}

/** The same from the machine's own files, with a record of those that were looked at. */
export function loadFromDisk(
  source: SceneSource,
  options: SceneOptions,
  { warn, cache = new LoadCache(), reserve }: Pick<LoadContext, 'warn'> & { cache?: LoadCache; reserve?: Reserve },
): CheckedTask<LoadedScene> {
  const sources = new Map<string, boolean>();
  return pipe(
    TE.fromIO(() => cache.startLoad()),
    TE.flatMap(() => loadScene(source, options, { files: diskFiles(sources, reserve), warn, cache })),
    TE.map((loaded) => ({
      ...loaded,
      ...(typeof source === 'string' && { file: source }),
      ...(sources.size > 0 && { sources }),
    })),
  );
}
