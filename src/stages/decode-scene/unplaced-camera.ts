// A caller may set fields of the camera of a scene that has none. Where it stands is known only once the shapes are.

import { map, right } from 'fp-ts/lib/Either.js';
import { pipe } from 'fp-ts/lib/function.js';
import type { LoadedScene } from '../../domain/assets.js';
import type { Checked } from '../../domain/checked.js';
import { isRecord, optional } from '../../domain/codec/codec.js';
import { record } from '../../domain/codec/composites.js';
import { checkValue } from '../../domain/codec/decode.js';
import { direction, vec3 } from '../../domain/codec/leaves.js';
import type { Subject } from '../../domain/loaded-model.js';
import type { Camera } from '../../domain/scene/camera.js';
import type { Film } from '../../domain/scene/film.js';
import type { Scene } from '../../domain/scene/scene.js';
import { sceneBox } from '../build-bvh/geometry/bounds.js';
import { framingCamera, withCameras } from '../framing.js';
import { fitCamera } from '../presentation/fit-camera.js';
import type { Fields } from './set-field.js';

const placeCodec = record('', {
  camera: optional(
    record('', { position: optional(vec3, ''), target: optional(vec3, ''), up: optional(direction, '') }),
    '',
  ),
});

/** The camera's fields in the `edited` scene, if they leave its place open. */
export function unplacedCameraOf(written: Scene, edited: Fields): Fields | undefined {
  if (written.camera || !isRecord(edited.camera)) return undefined;
  const { position, target, transform, extrinsics } = edited.camera;
  return transform || extrinsics || (position && target) ? undefined : edited.camera;
}

/** Stands in while the scene loads, so that the other fields are checked and their files are read. */
export const withoutPlace = ({ position, target, up, ...lens }: Fields): Fields => lens;

/** Frames the shapes, or a model's `subject`, with those fields, if there are any, in each of the scene's pictures. */
export function withFramedCamera(loaded: LoadedScene, fields?: Fields, subject?: Subject): Checked<LoadedScene> {
  if (fields === undefined) return right(loaded);
  return pipe(
    checkValue(placeCodec, { camera: fields }),
    map(({ camera }) => framed(loaded, fields, camera, subject)),
  );
}

function framed(loaded: LoadedScene, fields: Fields, place?: Fields, subject?: Subject): LoadedScene {
  const { scene } = loaded;
  const checked = Object.entries(scene.camera ?? {}).filter(([key]) => key in withoutPlace(fields));
  const framing = { ...Object.fromEntries(checked), ...place };
  const box = subject ? undefined : sceneBox(loaded);
  const cameraFor = (film: Film): Camera =>
    subject ? fitCamera(subject, film, framing) : framingCamera(box, film, framing);
  return { ...loaded, framing, scene: withCameras(scene, cameraFor) };
}
