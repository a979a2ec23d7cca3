import { checkOutputFormat, isLinearFormat } from '../../../formats/images/write-image.js';
import type { StepFactory } from '../contract.js';
import { encodeWithGamma } from './gamma.js';

export const save: StepFactory<'save'> = ({ file, curve, gamma }, context) => {
  checkOutputFormat(file);
  return async (frame) => {
    await context.save(
      file,
      gamma === undefined || isLinearFormat(file) ? frame : encodeWithGamma(frame, gamma),
      curve,
    );
    return frame;
  };
};
