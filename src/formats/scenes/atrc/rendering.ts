import { direction, nonNegative, numberIn, positive, real, triple, wholeIn } from '../../../domain/codec/leaves.js';
import { LIMITS } from '../../../domain/limits.js';
import { degrees } from '../../../domain/matrix.js';
import type { CameraInput } from '../../../domain/scene/camera.js';
import type { FilterInput } from '../../../domain/scene/film.js';
import { ORIGIN } from '../conventions.js';
import type { Section } from '../section.js';
import { readPost } from './post.js';
import { readRenderer } from './renderers.js';

const pose = (camera: Section) => ({
  position: camera.required('pos', triple(real), ORIGIN),
  target: camera.required('dst', triple(real), ORIGIN),
  up: camera.required('up', direction, [0, 0, 1]),
});

const CAMERAS: Readonly<Record<string, (camera: Section) => CameraInput>> = {
  thin_lens: (camera) => ({
    ...pose(camera),
    fov: camera.required('fov', numberIn({ above: 0, below: 180 }), 1),
    fovAxis: 'vertical',
    apertureRadius: camera.optional('lens_radius', nonNegative),
    focusDistance: camera.optional('focal_distance', positive) ?? 1,
  }),
  pinhole: (camera) => ({
    ...pose(camera),
    fov: 2 * degrees(Math.atan2(camera.required('width', positive, 1) / 2, camera.required('dist', positive, 1))),
  }),
};

const FILTERS: Readonly<Record<string, (filter: Section) => FilterInput>> = {
  box: (filter) => ({ type: 'box', radius: filter.required('radius', positive, 1) }),
  // Atrc's Gaussian is exp(−alpha · x²).
  gaussian: (filter) => ({
    type: 'gaussian',
    radius: filter.required('radius', positive, 1),
    sigma: Math.sqrt(0.5 / filter.required('alpha', positive, 1)),
  }),
};

/** One entry of `rendering`: a picture of the scene, from a camera that stands in `medium`. */
export function readRendering(rendering: Section, medium: string | undefined) {
  rendering.ignore('reporter', 'eps');
  const [width, height] = ['width', 'height'].map((key) => rendering.required(key, wholeIn(1, LIMITS.imageSide), 1));
  const camera = rendering.child('camera');
  const filter = rendering.within('film_filter', (section) => section.choose('type', FILTERS)?.(section));
  return {
    camera: camera.trace({ ...camera.choose('type', CAMERAS)?.(camera), medium } as CameraInput),
    film: rendering.trace({ width, height, filter: filter ?? ({ type: 'box' } as const) }),
    ...readRenderer(rendering.child('renderer'), width * height),
    post: readPost(rendering),
  };
}
