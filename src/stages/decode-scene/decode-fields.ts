// Runs the scene's codec: on the scene as it was written, and again on what the caller's options make of it.

import * as E from 'fp-ts/lib/Either.js';
import { isRight } from 'fp-ts/lib/Either.js';
import { pipe } from 'fp-ts/lib/function.js';
import * as TE from 'fp-ts/lib/TaskEither.js';
import { type Checked, type CheckedTask, problemsOf } from '../../domain/checked.js';
import { isRecord } from '../../domain/codec/codec.js';
import { checkValue, problemAt } from '../../domain/codec/decode.js';
import type { Problem, Warn } from '../../domain/errors.js';
import { SCENE_VERSION, type Scene, scene as sceneCodec } from '../../domain/scene/scene.js';
import { AssetFinder, type LoadContext } from './asset-finder.js';
import { byteColorsIn } from './byte-colors.js';
import { checkScene } from './check-scene.js';
import { fileNamesIn, filesIn } from './file-uses.js';
import type { WrittenScene } from './import-scene.js';
import type { SceneOptions } from './options.js';
import { editScene } from './overrides.js';
import type { Fields } from './set-field.js';
import { unplacedCameraOf, withoutPlace } from './unplaced-camera.js';

/** What takes the place of a faulty entry, so that the others keep their numbers and names that lead to it still do. */
const STAND_INS: Readonly<Record<string, unknown>> = {
  materials: { type: 'black' },
  media: {},
  prototypes: [],
  shapes: { type: 'cube' },
  lights: { type: 'environment' },
};

const isSound = (field: string, value: unknown): boolean => isRight(checkValue(sceneCodec, { [field]: value }));

function patched(field: string, value: unknown): unknown {
  if (isSound(field, value)) return value;
  if (!Object.hasOwn(STAND_INS, field)) return undefined;
  const standIn = STAND_INS[field];
  if (Array.isArray(value)) return value.map((entry) => (isSound(field, [entry]) ? entry : standIn));
  if (!isRecord(value)) return value;
  const entries = Object.entries(value).map(([name, entry]) => [name, isSound(field, { entry }) ? entry : standIn]);
  return Object.fromEntries(entries);
}

/** A scene that failed to decode, less its faulty parts: enough to look for further faults in. */
function soundPartOf(value: unknown): Scene | undefined {
  if (!isRecord(value)) return undefined;
  const fields = Object.entries(value).map(([field, each]) => [field, patched(field, each)]);
  const result = checkValue(sceneCodec, Object.fromEntries(fields));
  return isRight(result) ? result.right : undefined;
}

/** The `problems` of a scene's values, and those that can still be found in its sound parts, such as missing files. */
async function withFurtherProblems(
  problems: readonly Problem[],
  source: WrittenScene,
  context: LoadContext,
): Promise<Checked<Scene>> {
  const rest = soundPartOf(source.scene);
  if (!rest) return E.left(problems);
  // A fault of the whole, such as nesting without end, leaves nothing that is safe to walk.
  const judgesColors = !source.isForeign && !rest.allowGain && problems.every(({ field }) => field);
  const colors = judgesColors ? byteColorsIn(source.scene, source.placeOf) : [];
  const found = [...problems, ...colors, ...checkScene(rest, source.placeOf)];
  const finder = new AssetFinder(source, context);
  for (const [name, path] of filesIn(rest)) found.push(...problemsOf(await finder.at(path, finder.find(name))()));
  return E.left(found);
}

export function decodeWritten(source: WrittenScene, context: LoadContext): CheckedTask<Scene> {
  const { scene, placeOf } = source;
  // A newer file would have many other problems, all of them misleading.
  if (isRecord(scene) && typeof scene.lumenflow === 'number' && scene.lumenflow > SCENE_VERSION) {
    const message = `the scene is of version ${scene.lumenflow}, newer than ${SCENE_VERSION}; update Lumenflow`;
    return TE.left([problemAt(['lumenflow'], message, placeOf)]);
  }
  return pipe(
    TE.fromEither(checkValue(sceneCodec, scene, { warn: context.warn, placeOf })),
    TE.orElse((problems) => () => withFurtherProblems(problems, source, context)),
  );
}

/** The fields that hold nearly all of a large scene. They are not decoded again if the options leave them alone. */
const BULK = ['materials', 'prototypes', 'shapes'] as const;

export interface EditedScene {
  readonly written: Scene;
  /** With the caller's options in it. */
  readonly scene: Scene;
  /** The names of the files that the options have brought in. */
  readonly addedFiles: ReadonlySet<string>;
  /** The fields that the options give to a camera whose place is still open. */
  readonly unplacedCamera?: Fields;
}

export function decodeEdited(written: Scene, options: SceneOptions, warn: Warn): Checked<EditedScene> {
  return E.flatMap(editScene(written, options), (edited) => {
    const unplacedCamera = unplacedCameraOf(written, edited);
    const kept = BULK.filter((key) => edited[key] === written[key]);
    const toDecode = {
      ...edited,
      ...Object.fromEntries(kept.map((key) => [key, undefined])),
      ...(unplacedCamera && { camera: withoutPlace(unplacedCamera) }),
    };
    return pipe(
      checkValue(sceneCodec, toDecode, { warn }),
      E.map(({ $schema, ...changed }) => {
        const addedFiles = fileNamesIn(changed);
        if (addedFiles.size > 0) for (const name of fileNamesIn(written)) addedFiles.delete(name);
        const scene = { ...changed, ...Object.fromEntries(kept.map((key) => [key, written[key]])) };
        return { written, scene, addedFiles, unplacedCamera };
      }),
    );
  });
}
