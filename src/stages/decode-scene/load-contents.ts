import * as E from 'fp-ts/lib/Either.js';
import { pipe } from 'fp-ts/lib/function.js';
import * as TE from 'fp-ts/lib/TaskEither.js';
import type { LoadedScene } from '../../domain/assets.js';
import { all, type Checked, type CheckedTask, catching, unless } from '../../domain/checked.js';
import type { Scene } from '../../domain/scene/scene.js';
import { weightOf } from '../../runtime/pieces.js';
import { instanceProblems } from '../build-bvh/geometry/instance-limits.js';
import { axisNamed } from '../presentation/upright.js';
import { AssetFinder, type LoadContext } from './asset-finder.js';
import { misscaledColors } from './byte-colors.js';
import { checkScene } from './check-scene.js';
import { decodeEdited, decodeWritten, type EditedScene } from './decode-fields.js';
import type { WrittenScene } from './import-scene.js';
import { loadMeshes } from './load-meshes.js';
import { loadTextures } from './load-textures.js';
import type { SceneOptions } from './options.js';
import { withBaseNames } from './output-names.js';
import { type Model, withUprightCamera } from './present-model.js';

/** One value of a scene takes as long to check as this many bytes of a mesh take to read. */
const VALUE_COST = 100;
/** Counting further would tell nothing more: so many values are too many for any load that has a limit. */
const MAX_COUNTED = 2 ** 16;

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
export function loadContents(source: WrittenScene, options: SceneOptions, context: LoadContext): CheckedTask<Model> {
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
    TE.map((contents) => ({ ...contents, up, emitsOnlyToGlow: source.emitsOnlyToGlow })),
  );
}
