import { byKind } from '../../../domain/codec/composites.js';
import {
  count,
  direction,
  nonNegative,
  numberIn,
  oneOf,
  positive,
  text,
  wholeIn,
} from '../../../domain/codec/leaves.js';
import { degrees } from '../../../domain/matrix.js';
import type { CameraInput } from '../../../domain/scene/camera.js';
import type { IntegratorInput } from '../../../domain/scene/integrator.js';
import type { SceneInput } from '../../../domain/scene/scene.js';
import { fovDegrees, imageSide, vector } from '../conventions.js';
import type { Section } from '../section.js';

function fieldOfView(camera: Section): Pick<CameraInput & { type?: 'perspective' }, 'fov' | 'fovAxis'> {
  if (camera.firstOf('focal', 'fov') !== 'focal') {
    return { fov: camera.optional('fov', fovDegrees), fovAxis: 'horizontal' };
  }
  // `focal` is the picture's height at distance 1.
  return { fov: 2 * degrees(Math.atan(camera.required('focal', positive, 1) / 2)), fovAxis: 'vertical' };
}

function readCamera(camera: Section): CameraInput {
  return camera.trace({
    position: camera.required('position', vector, [0, 0, 0]),
    target: camera.required('lookat', vector, [0, 0, 0]),
    up: camera.optional('upvector', direction),
    ...fieldOfView(camera),
    apertureRadius: camera.optional('lens-size', nonNegative),
    focusDistance: camera.optional('focus-plane', positive) ?? camera.optional('focus plane', positive) ?? 1,
  });
}

function readIntegrator(root: Section): IntegratorInput {
  const russian = root.optional('russian', numberIn({ max: 1 }));
  const walk = {
    // RGK counts the surfaces that scatter; a path has one more segment than that.
    maxDepth: (root.optional('recursion-max', wholeIn(0, 2 ** 30)) ?? 40) + 1,
    survival: russian !== undefined && russian <= 0 ? 1 : russian,
  };
  const reverse = root.optional('reverse', wholeIn(0)) ?? 0;
  return reverse > 0 ? { type: 'bdpt', ...walk, lightDepth: reverse } : { type: 'path', ...walk };
}

function readStop(root: Section): SceneInput['stop'] {
  const roundSpp = root.optional('multisample', count) ?? 1;
  const minutes = root.optional('render-time', positive);
  const rounds = root.optional('rounds', count);
  if (minutes === undefined) return root.trace({ roundSpp, spp: roundSpp * (rounds ?? 1) }, 'multisample');
  if (rounds !== undefined) root.fail('render-time', 'is an alternative to "rounds"; remove one of them');
  return root.trace({ roundSpp, atLeastSeconds: 60 * minutes }, 'render-time');
}

const outputScale = byKind('a factor or "auto"', { number: nonNegative, string: oneOf('auto') });

/** All of the root that is not the world: the camera, the film, the algorithm and the output. */
export function readSettings(root: Section): SceneInput {
  const [width, height] = ['output-width', 'output-height'].map((key) => root.required(key, imageSide, 1));
  const scale = root.optional('output-scale', outputScale) ?? 'auto';
  const clamp = root.optional('clamp', positive);
  return {
    camera: readCamera(root.child('camera')),
    film: root.trace({ width, height, clamp, filter: { type: 'box' } } as const, 'output-width'),
    integrator: readIntegrator(root),
    stop: readStop(root),
    post: [{ type: 'exposure', scale: scale === 'auto' ? 'peak' : scale }],
    outputs: [root.required('output-file', text, '')],
  };
}
