import { Command } from 'commander';
import { explore } from '../../index.js';
import { onInterruption } from '../exit.js';
import { type Flags, optionsOf, withLogFlags, withPictureFlags } from '../flags.js';
import { Logger } from '../logger.js';
import { orBare, whole } from '../parsers.js';

async function run(scene: string, { view, ...flags }: Flags): Promise<void> {
  const log = new Logger(flags);
  const signal = onInterruption();
  const port = typeof view === 'number' ? view : undefined;
  const { files } = await explore(scene, { ...optionsOf(flags, log), port, signal });
  if (files.length > 0) log.info(`wrote ${files.join(', ')}`);
  signal.throwIfAborted();
}

export const viewCommand = withLogFlags(withPictureFlags(new Command('view')))
  .description('show a scene on a live page, with a camera to orbit; it reloads when its file is saved')
  .argument('<scene>')
  .option('--port, --view [PORT]', 'the page’s port; by default any free one', orBare(whole))
  .action(run);
