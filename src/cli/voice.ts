import { describeProblem, type Problem } from '../index.js';

/** Text from a user's file must not steer the terminal. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** All talk goes to standard error, so that standard output can carry data. */
export class Voice {
  readonly quiet: boolean;
  readonly verbose: boolean;

  constructor({ quiet = false, verbose = false }: { readonly quiet?: boolean; readonly verbose?: boolean }) {
    this.quiet = quiet;
    this.verbose = verbose && !quiet;
  }

  say(line: string): void {
    // On a terminal, first wipe the progress bar off the line.
    if (!this.quiet) process.stderr.write(`${process.stderr.isTTY ? '\r\x1b[K' : ''}${printable(line)}\n`);
  }

  detail(line: string): void {
    if (this.verbose) this.say(line);
  }

  warn(problem: Problem): void {
    this.say(`warning: ${describeProblem(problem)}`);
  }
}
