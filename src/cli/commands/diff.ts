import { Command } from 'commander';
import { compareFrames, errorMap, InputError, readImage, writeImage } from '../../index.js';
import { withVoiceFlags } from '../flags.js';
import { exitOnInterruption } from '../interruption.js';

async function run(image: string, reference: string, { output }: { readonly output?: string }): Promise<void> {
  exitOnInterruption();
  const [a, b] = [await readImage(image), await readImage(reference)];
  if (a.width !== b.width || a.height !== b.height) {
    throw new InputError({
      file: image,
      message: `is ${a.width}x${a.height}, but ${reference} is ${b.width}x${b.height}`,
    });
  }
  const { relMse, rmse, meanRatio } = compareFrames(a, b);
  const shown = (value: number): number => Number(value.toPrecision(6));
  console.log(`relMSE ${shown(relMse)}\nRMSE ${shown(rmse)}\nmean ratio ${shown(meanRatio)}`);
  if (output !== undefined) await writeImage(output, errorMap(a, b));
}

export const diffCommand = withVoiceFlags(new Command('diff'))
  .description('print the relMSE, RMSE and ratio of means of an image against a reference')
  .argument('<image>')
  .argument('<reference>')
  .option('-o, --output <FILE>', 'draw the error')
  .action(run);
