import type { Vec2 } from '../../../domain/matrix.js';
import type { CameraInput } from '../../../domain/scene/camera.js';
import type { SceneInput } from '../../../domain/scene/scene.js';
import { poseAlongZ } from '../conventions.js';
import { filterIn } from '../xml/filters.js';
import type { Plugin } from '../xml/plugin.js';

const perspective = (camera: Plugin): CameraInput => ({
  fov: camera.number('fov') ?? 30,
  near: camera.number('nearClip') ?? 1e-4,
  far: camera.number('farClip') ?? 1e4,
  ...poseAlongZ(camera.transform('toWorld')),
});

function opencv(camera: Plugin, imageSize: Vec2): CameraInput {
  const [fx, fy, cx, cy] = ['fx', 'fy', 'cx', 'cy'].map((name) => camera.needed(name) && camera.number(name));
  return {
    type: 'opencv',
    focal: [fx || 0, fy || 0],
    // DrawLab has whole numbers at the pixels' corners, not at their centres as OpenCV does.
    principal: [(cx || 0) - 0.5, (cy || 0) - 0.5],
    imageSize,
    extrinsics: camera.transform('extrinsic').slice(0, 12),
  };
}

const TYPES: Readonly<Record<string, (camera: Plugin, size: Vec2) => CameraInput>> = {
  perspective,
  virtual: (camera) => ({
    fov: camera.number('fov') ?? 30,
    fovAxis: 'vertical',
    position: camera.vector('eye'),
    target: camera.vector('lookat'),
    up: camera.vector('up'),
  }),
  opencv,
};

export function readCamera(camera: Plugin): Pick<SceneInput, 'camera' | 'film'> {
  const [width, height] = [camera.number('width') ?? 1280, camera.number('height') ?? 720];
  const read = camera.choose(TYPES, 'a perspective one stands in') ?? perspective;
  return {
    camera: camera.trace(read(camera, [width, height])),
    film: camera.trace({ width, height, filter: filterIn(camera) }),
  };
}
