// The studio is set up for the camera: its key light is on the camera's left, wherever that stands.
import type { LoadedScene } from '../../domain/assets.js';
import { isPresented } from '../../domain/loaded-model.js';
import { column, degrees, transformVector, transpose, type Vec3 } from '../../domain/matrix.js';
import { type Camera, cameraToWorld } from '../../domain/scene/camera.js';
import type { Light } from '../../domain/scene/light.js';
import { matrixOf } from '../../domain/scene/transform.js';
import { uprightFrame, uprightNear } from './upright.js';

type StudioLight = Extract<Light, { type: 'studio' }>;

/** The studio for a model that stands along `up`. */
export function studioLight(camera: Camera, up: Vec3): StudioLight {
  const toUpright = transpose(uprightFrame(up));
  const [above, back] = [1, 2].map((axis) => transformVector(toUpright, column(cameraToWorld(camera), axis)));
  // A camera that looks straight down still has a side: the bottom of its picture.
  const [x, z] = [0, 2].map((axis) => back[axis] - back[1] * above[axis]);
  // Adding 0 turns −0 into 0, as writing the scene would.
  const azimuth = Math.round(100 * degrees(Math.atan2(x, z))) / 100 + 0;
  const turn = { rotate: [0, azimuth, 0] } as const;
  const { rotate } = uprightNear(up);
  return {
    type: 'studio',
    scale: [1, 1, 1],
    transform: up[1] === 1 ? turn : [turn, { rotate }],
    visible: true,
    weight: 1,
  };
}

/** The scene from another camera. A studio that loading has set up turns with it, so the model is as on a turntable. */
export function seenFrom(loaded: LoadedScene, camera: Camera): LoadedScene {
  const { lights } = loaded.scene;
  if (!isPresented(loaded) || !loaded.presentation.hasStudio) return { ...loaded, scene: { ...loaded.scene, camera } };
  const { up } = uprightNear(column(matrixOf((lights.at(-1) as StudioLight).transform), 1));
  return { ...loaded, scene: { ...loaded.scene, camera, lights: lights.with(-1, studioLight(camera, up)) } };
}
