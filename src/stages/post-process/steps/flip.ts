import type { StepFactory } from '../contract.js';
import { mapArrays } from '../pixels.js';

export const flip: StepFactory<'flip'> =
  ({ horizontal, vertical }) =>
  (frame) =>
    mapArrays(frame, (data, channels) => {
      const { width, height } = frame;
      const result = data.slice() as typeof data;
      for (let y = 0, to = 0; y < height; y++) {
        for (let x = 0; x < width; x++) {
          const from = channels * (width * (vertical ? height - 1 - y : y) + (horizontal ? width - 1 - x : x));
          for (let c = 0; c < channels; c++) result[to++] = data[from + c];
        }
      }
      return result;
    });
