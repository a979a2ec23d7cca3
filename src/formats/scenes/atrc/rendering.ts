import { direction, nonNegative, oneOf, positive, text } from '../../../domain/codec/leaves.js';
import { degrees } from '../../../domain/matrix.js';
import type { CameraInput } from '../../../domain/scene/camera.js';
import type { FilterInput } from '../../../domain/scene/film.js';
import type { PostStepInput } from '../../../domain/scene/post.js';
import { fovDegrees, imageSide, isFloatImage, ORIGIN, vector } from '../conventions.js';
import type { Section } from '../section.js';
import { readRenderer } from './renderers.js';
import { enabled, expandPath, readFlag, readPair, readPath } from './values.js';

const pose = (camera: Section) => ({
  position: camera.required('pos', vector, ORIGIN),
  target: camera.required('dst', vector, ORIGIN),
  up: camera.required('up', direction, [0, 0, 1]),
});

const CAMERAS: Readonly<Record<string, (camera: Section) => CameraInput>> = {
  thin_lens: (camera) => ({
    ...pose(camera),
    fov: camera.required('fov', fovDegrees, 1),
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

/** The display's gamma: Atrc's `inv_gamma`, while its `gamma` is the power itself. */
function displayGamma(step: Section): number {
  const power = step.optional('gamma', positive);
  const inverse = step.optional('inv_gamma', positive) ?? 1;
  return power === undefined ? inverse : 1 / power;
}

function save(step: Section): PostStepInput {
  if (readFlag(step, 'open')) step.warn('open', 'the picture is saved but not opened: a scene never starts a program');
  const name = readPath(step, 'filename');
  const ext = step.optional('ext', oneOf('png', 'jpg', 'hdr'));
  const file = ext === undefined || name.toLowerCase().endsWith(`.${ext}`) ? name : `${name}.${ext}`;
  const gamma = displayGamma(step);
  return { type: 'save', file, gamma: isFloatImage(file) ? undefined : gamma };
}

const STEPS: Readonly<Record<string, (step: Section) => PostStepInput>> = {
  gamma(step) {
    step.firstOf('gamma', 'inv_gamma');
    return { type: 'gamma', gamma: displayGamma(step) };
  },
  aces: (step) => ({ type: 'tonemap', curve: 'aces', exposure: step.optional('exposure', positive), encode: false }),
  oidn_denoiser: (step) => ({ type: 'oidn', clamp: readFlag(step, 'clamp') }),
  resize(step) {
    const [width, height] = readPair(step, 'size', imageSide);
    return { type: 'resize', width, height };
  },
  save_gbuffer_to_png(step) {
    const [albedo, normal] = ['albedo', 'normal'].map((key) => expandPath(step.optional(key, text) ?? '') || undefined);
    return { type: 'save-gbuffer', albedo, normal };
  },
  save_to_img: save,
};

function readPost(rendering: Section): PostStepInput[] {
  return enabled(rendering, 'post_processors').flatMap((step) => {
    const read = step.choose('type', STEPS);
    return read ? [step.trace(read(step))] : [];
  });
}

/** One entry of `rendering`: a picture of the scene, from a camera that stands in `medium`. */
export function readRendering(rendering: Section, medium: string | undefined) {
  rendering.ignore('reporter', 'eps');
  const [width, height] = ['width', 'height'].map((key) => rendering.required(key, imageSide, 1));
  const camera = rendering.child('camera');
  const filter = rendering.within('film_filter', (section) => section.choose('type', FILTERS)?.(section));
  return {
    camera: camera.trace({ ...camera.choose('type', CAMERAS)?.(camera), medium } as CameraInput),
    film: rendering.trace({ width, height, filter: filter ?? ({ type: 'box' } as const) }),
    ...readRenderer(rendering.child('renderer'), width * height),
    post: readPost(rendering),
  };
}
