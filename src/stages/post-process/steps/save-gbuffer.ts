import { checkOutputFormat, isLinearFormat } from '../../../formats/images/write-image.js';
import { needing, type StepFactory } from '../contract.js';

export const saveGbuffer: StepFactory<'save-gbuffer'> = (step, context) => {
  const wanted = (['albedo', 'normal'] as const).flatMap((aov) => (step[aov] ? [{ aov, file: step[aov] }] : []));
  for (const { file } of wanted) checkOutputFormat(file);
  if (wanted.length === 0)
    context.warn({ message: 'save-gbuffer names no file for albedo or normal, so it writes none' });
  const needs = wanted.map(({ aov }) => aov);
  return needing(needs, async (frame) => {
    const { width, height } = frame;
    for (const { aov, file } of wanted) {
      const color = frame[aov];
      if (!color) throw new Error(`${file} cannot be written`);
      const signed = aov === 'normal' && !isLinearFormat(file);
      const picture = signed ? { color: color.map((value) => (value + 1) / 2), encoded: true } : { color };
      await context.save(file, { width, height, ...picture }, 'srgb');
    }
    return frame;
  });
};
