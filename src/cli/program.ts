import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { InputError } from '../index.js';
import { animateCommand } from './commands/animate.js';
import { checkCommand } from './commands/check.js';
import { convertCommand } from './commands/convert.js';
import { diffCommand } from './commands/diff.js';
import { renderCommand } from './commands/render.js';
import { mergeCommand, postCommand } from './commands/stored.js';
import { viewCommand } from './commands/view.js';
import { workerCommand } from './commands/worker.js';
import { FAILED, INTERRUPTED, Interruption } from './exit.js';
import { printable } from './logger.js';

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

/** Prints what went wrong, and returns the exit status. */
export function explain(error: unknown): number {
  // Commander has printed its own message already.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
  if (error instanceof Interruption) {
    console.error('interrupted');
    return INTERRUPTED;
  }
  const message = error instanceof Error ? error.message : String(error);
  for (const line of error instanceof InputError ? message.split('\n') : [message])
    console.error(`error: ${printable(line)}`);
  if (COMMANDS.some((command) => command.opts().verbose)) console.error(error);
  return error instanceof InputError ? BAD_INPUT : FAILED;
}

/** Every optional value is a number. Commander would take any next word for it, such as the scene in `--view a.json`. */
function withBareFlagsClosed(args: readonly string[]): string[] {
  const options = COMMANDS.find((command) => command.name() === args[0])?.options ?? [];
  const flags = options.filter(({ optional }) => optional).flatMap(({ long, short }) => [long, short]);
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  return args.map((arg, at) =>
    at < end && flags.includes(arg) && Number.isNaN(Number(args[at + 1])) ? `${arg}=` : arg,
  );
}

/** Runs the command that the arguments name. */
export async function runProgram(args: readonly string[]): Promise<void> {
  const { version, description } = createRequire(import.meta.url)('../../package.json');
  const program = new Command('lumenflow').description(description).version(version).exitOverride();
  for (const command of COMMANDS) program.addCommand(command.exitOverride());
  await program.parseAsync(withBareFlagsClosed(args), { from: 'user' });
}
