import { Command } from 'commander';
import { type DiffOptions, diff } from '../../index.js';
import { withLogFlags } from '../flags.js';

async function run(image: string, reference: string, options: DiffOptions): Promise<void> {
  const { relMse, rmse, meanRatio } = await diff(image, reference, options);
  const shown = (value: number): number => Number(value.toPrecision(6));
  console.log(`relMSE ${shown(relMse)}\nRMSE ${shown(rmse)}\nmean ratio ${shown(meanRatio)}`);
}

export const diffCommand = withLogFlags(new Command('diff'))
  .description('print the relMSE, RMSE and ratio of means of an image against a reference')
  .argument('<image>')
  .argument('<reference>')
  .option('-o, --output <FILE>', 'write an image of the error')
  .action(run);
