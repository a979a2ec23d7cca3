import { describeProblem, type Problem } from '../index.js';

/** Text from a user's file must not steer the terminal. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** Messages go to standard error, so that standard output can carry data. */
export class Logger {
  constructor(readonly flags: { readonly quiet?: boolean; readonly verbose?: boolean }) {}

  info(line: string): void {
    // On a terminal, first wipe the progress bar off the line.
    if (!this.flags.quiet) process.stderr.write(`${process.stderr.isTTY ? '\r\x1b[K' : ''}${printable(line)}\n`);
  }

  debug(line: string): void {
    if (this.flags.verbose) this.info(line);
  }

  warn(problem: Problem): void {
    this.info(`warning: ${describeProblem(problem)}`);
  }
}
