#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { InputError } from '../index.js';
import { animateCommand } from './commands/animate.js';
import { checkCommand } from './commands/check.js';
import { convertCommand } from './commands/convert.js';
import { diffCommand } from './commands/diff.js';
import { mergeCommand } from './commands/merge.js';
import { postCommand } from './commands/post.js';
import { renderCommand } from './commands/render.js';
import { viewCommand } from './commands/view.js';
import { workerCommand } from './commands/worker.js';
import { INTERRUPTED, Interruption } from './interruption.js';
import { printable } from './voice.js';

const FAILED = 1;
const BAD_INPUT = 2;

const COMMANDS = [
  renderCommand,
  animateCommand,
  viewCommand,
  checkCommand,
  convertCommand,
  postCommand,
  mergeCommand,
  diffCommand,
  workerCommand,
];

/** Says what went wrong, and returns the exit status. */
function explain(error: unknown, verbose: boolean): number {
  // Commander has had its say already.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
  if (error instanceof Interruption) {
    console.error('interrupted');
    return INTERRUPTED;
  }
  const message = error instanceof Error ? error.message : String(error);
  for (const line of error instanceof InputError ? message.split('\n') : [message])
    console.error(`error: ${printable(line)}`);
  if (verbose) console.error(error);
  return error instanceof InputError ? BAD_INPUT : FAILED;
}

// A reader of the progress that goes away is no reason to lose a render.
process.stderr.on('error', () => {});
// A reader that closes the pipe has had enough, but results that are lost in any other way are a failure.
process.stdout.on('error', ({ code, message }: NodeJS.ErrnoException) => {
  if (code === 'EPIPE' || process.exitCode) return;
  console.error(`error: standard output cannot be written: ${message}`);
  process.exitCode = FAILED;
});

const { version, description } = createRequire(import.meta.url)('../../package.json');
const program = new Command('lumenflow').description(description).version(version).exitOverride();
for (const command of COMMANDS) program.addCommand(command.exitOverride());
try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = explain(
    error,
    COMMANDS.some((command) => command.opts().verbose),
  );
}
