import type { PostStep } from '../../../domain/scene/post.js';
import type { PostContext, PostProcessor, StepFactory, StepOf } from '../contract.js';
import { bloom } from './bloom.js';
import { denoise } from './denoise.js';
import { exposure } from './exposure.js';
import { fireflies } from './fireflies.js';
import { flip } from './flip.js';
import { gamma } from './gamma.js';
import { oidn } from './oidn.js';
import { resize } from './resize.js';
import { save } from './save.js';
import { saveGbuffer } from './save-gbuffer.js';
import { tonemap } from './tonemap.js';
import { whiteBalance } from './white-balance.js';

const STEPS: { readonly [T in PostStep['type']]: StepFactory<T> } = {
  exposure,
  gamma,
  tonemap,
  'white-balance': whiteBalance,
  bloom,
  fireflies,
  resize,
  flip,
  save,
  'save-gbuffer': saveGbuffer,
  denoise,
  oidn,
};

export function createStep<T extends PostStep['type']>(
  step: StepOf<T> & { type: T },
  context: PostContext,
): PostProcessor {
  return STEPS[step.type as T](step, context);
}
