import { join } from 'node:path';
import * as E from 'fp-ts/lib/Either.js';
import { pipe } from 'fp-ts/lib/function.js';
import * as TE from 'fp-ts/lib/TaskEither.js';
import type { LoadedScene } from '../../domain/assets.js';
import { all, type Checked, type CheckedTask, catching, orThrow, unless } from '../../domain/checked.js';
import { describeProblem, type Problem } from '../../domain/errors.js';
import type { Reserve } from '../../domain/files.js';
import { LoadCache } from '../../domain/load-cache.js';
import type { Scene } from '../../domain/scene/scene.js';
import { diskFiles } from '../../formats/files/disk.js';
import type { SceneFile } from '../../formats/scenes/importer.js';
import { weightOf } from '../../runtime/pieces.js';
import { instanceProblems } from '../build-bvh/geometry/instance-limits.js';
import { AXIS_NAMES, axisNamed } from '../presentation/upright.js';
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
import { isLitByCaller, isSelfLit, type Model, presentModel, withUprightCamera } from './present-model.js';
import { withFramedCamera } from './unplaced-camera.js';

/** One value of a scene takes as long to check as this many bytes of a mesh take to read. */
const VALUE_COST = 100;
/** Counting further would tell nothing more: so many values are too many for any load that has a limit. */
const MAX_COUNTED = 2 ** 16;

/** The shares of an animation's duration at which its lamps are judged. */
const JUDGED_MOMENTS = [0, 0.5, 1, 0.25, 0.75];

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

/** All but the camera and the studio, which can be chosen only once the shapes are known. */
function loadContents(source: WrittenScene, options: SceneOptions, context: LoadContext): CheckedTask<Model> {
  const up = axisNamed(options.up ?? source.up ?? 'y');
  const edit = (written: Scene): Checked<EditedScene> => {
    const asGiven = (): Checked<EditedScene> => decodeEdited(written, options, context.warn);
    if (!source.up || written.camera || up[1] === 1) return asGiven();
    // A camera that looks along the model's axis cannot be held by it.
    return E.orElse(asGiven)(decodeEdited(written, withUprightCamera(options, up), context.warn));
  };
  return pipe(
    catching(() => E.right(context.files.reserve(VALUE_COST * weightOf(source.scene, MAX_COUNTED)))),
    TE.flatMap(() => decodeWritten(source, context)),
    TE.flatMapEither(edit),
    TE.bindTo('edited'),
    TE.bind('loaded', ({ edited }) => loadAssets(source, edited, context)),
    TE.tapEither(({ loaded }) => unless(instanceProblems(loaded, source.placeOf), loaded)),
    TE.map((contents) => ({ ...contents, up })),
  );
}

/** Whether a model's own lamps light it at some moment of its animation. The answer is the same for every frame. */
function isEverSelfLit(
  file: SceneFile,
  start: Uint8Array,
  duration: number,
  options: SceneOptions,
  context: LoadContext,
): Promise<boolean> {
  const { time: _, ...parameters } = options.parameters ?? {};
  const quiet = { ...context, warn: () => {} };
  return context.cache.ofFile(
    file.path,
    `self-lit ${JSON.stringify([parameters, options.set, options.up])}`,
    async () => {
      const judged = new Set<string>();
      for (const share of JUDGED_MOMENTS) {
        const timed = { ...file, warn: quiet.warn, parameters: { ...parameters, time: String(share * duration) } };
        const source = orThrow(await importScene(timed, start)());
        const lighting = JSON.stringify([source.scene.lights, source.scene.materials]);
        if (!judged.has(lighting) && isSelfLit(orThrow(await loadContents(source, options, quiet)()))) return true;
        judged.add(lighting);
      }
      return false;
    },
  );
}

/** `judge` says whether a model's own lamps light it. */
function loadWritten(
  source: WrittenScene,
  options: SceneOptions,
  context: LoadContext,
  judge: (model: Model) => boolean | Promise<boolean> = isSelfLit,
): CheckedTask<LoadedScene> {
  const { placeOf, duration } = source;
  async function finish(model: Model): Promise<Checked<LoadedScene>> {
    const { edited, loaded } = model;
    if (source.up) return presentModel(model, !isLitByCaller(loaded.scene, options) && !(await judge(model)), options);
    if (options.up) context.warn({ field: 'up', message: 'is ignored: it is for model files, and this is a scene' });
    return withFramedCamera(loaded, edited.unplacedCamera);
  }
  return pipe(
    loadContents(source, options, context),
    TE.flatMap((model) => catching(() => finish(model))),
    TE.tapIO((loaded) => () => warnOfBackFaces(loaded, context.warn, placeOf)),
    TE.map((loaded) => (duration ? { ...loaded, duration } : loaded)),
  );
}

function loadFile(
  file: SceneFile,
  start: Uint8Array,
  options: SceneOptions,
  context: LoadContext,
): CheckedTask<LoadedScene> {
  return TE.flatMap(importScene(file, start), (source) => {
    const { duration } = source;
    const isFrame = duration && file.parameters?.time !== undefined;
    return loadWritten(
      source,
      options,
      context,
      isFrame ? () => isEverSelfLit(file, start, duration, options, context) : isSelfLit,
    );
  });
}

/**
 * From a file of any known format, or a native scene as a value, to a scene with nothing left to read; or to all the
 * problems that were found on the way.
 */
export function loadScene(source: SceneSource, options: SceneOptions, context: LoadContext): CheckedTask<LoadedScene> {
  const { baseDir = '.', parameters, up } = options;
  if (up !== undefined && !AXIS_NAMES.includes(up)) {
    return TE.left([{ field: 'up', message: `expected one of ${AXIS_NAMES.join(', ')}, found ${JSON.stringify(up)}` }]);
  }
  const loading =
    typeof source === 'string'
      ? withOpenScene(source, context, ({ path, files, start }) =>
          loadFile({ ...context, path, files, parameters }, start, options, context),
        )
      : loadWritten({ scene: source, path: join(baseDir, 'scene'), files: context.files }, options, context);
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
