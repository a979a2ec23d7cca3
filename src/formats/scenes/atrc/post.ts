import { oneOf, positive, text, wholeIn } from '../../../domain/codec/leaves.js';
import { LIMITS } from '../../../domain/limits.js';
import type { PostStepInput } from '../../../domain/scene/post.js';
import { isFloatImage } from '../conventions.js';
import type { Section } from '../section.js';
import { enabled, expandPath, readFlag, readPair, readPath } from './values.js';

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
    const [width, height] = readPair(step, 'size', wholeIn(1, LIMITS.imageSide));
    return { type: 'resize', width, height };
  },
  save_gbuffer_to_png(step) {
    const [albedo, normal] = ['albedo', 'normal'].map((key) => expandPath(step.optional(key, text) ?? '') || undefined);
    return { type: 'save-gbuffer', albedo, normal };
  },
  save_to_img: save,
};

export function readPost(rendering: Section): PostStepInput[] {
  return enabled(rendering, 'post_processors').flatMap((step) => {
    const read = step.choose('type', STEPS);
    return read ? [step.trace(read(step))] : [];
  });
}
