// The commands that make a picture from what earlier renders stored.
import { Command } from 'commander';
import { merge, post, type StoredOptions } from '../../index.js';
import { type Flags, optionsOf, withStoredFlags } from '../flags.js';
import { Logger } from '../logger.js';

async function run<T>(
  tool: (input: T, options: StoredOptions) => Promise<unknown>,
  input: T,
  flags: Flags,
): Promise<void> {
  const log = new Logger(flags);
  await tool(input, optionsOf(flags, log));
  log.info(`wrote ${flags.output?.join(', ')}`);
}

export const postCommand = withStoredFlags(new Command('post'))
  .description('post-process a checkpoint or an EXR, without rendering')
  .argument('<input>')
  .action((file, flags) => run(post, file, flags));

export const mergeCommand = withStoredFlags(new Command('merge'))
  .description('combine checkpoints of one scene that were made with different seeds')
  .argument('<checkpoints...>')
  .action((files, flags) => run(merge, files, flags));
