/** Where in a user's input something is. Lines and columns count from 1. */
export interface Place {
  /** Its path. A scene that was given as a value has none. */
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** A path into the scene, such as `shapes[2].radius`. */
  readonly field?: string;
}

/** One thing wrong with an input: its place, and a sentence with the cause and, where there is one, the fix. */
export interface Problem extends Place {
  /** The cause and the fix, without the place. */
  readonly message: string;
}

/** Receives a problem that the user should know of, but that does not stop the render. */
export type Warn = (problem: Problem) => void;

/** One line in the form that editors link to: `scene.json:4:12: shapes[2].radius: must be above 0`. */
export function describeProblem({ file, line, column, field, message }: Problem): string {
  const position = [file, line, line === undefined ? undefined : column].filter((part) => part !== undefined);
  return [position.join(':'), field, message].filter(Boolean).join(': ');
}

/** Passes each warning on once. `heard` gathers their lines. */
export function withoutRepeats(warn: Warn | undefined, heard = new Set<string>()): Warn {
  return (problem) => {
    const line = describeProblem(problem);
    if (!heard.has(line)) warn?.(problem);
    heard.add(line);
  };
}

/** Passes each message on once, with the first place to which it applies. */
export function oncePerMessage(warn: Warn): Warn {
  const given = new Set<string>();
  return (problem) => {
    if (!given.has(problem.message)) warn(problem);
    given.add(problem.message);
  };
}

/** The input or the options are at fault. The command exits with 2. */
export class InputError extends Error {
  /** Tells the two kinds of error apart where `instanceof` cannot, such as in a log. */
  override readonly name = 'InputError';
  /** All that was found wrong. `message` has a line for each. */
  readonly problems: readonly Problem[];

  constructor(problems: Problem | readonly Problem[]) {
    const list = 'message' in problems ? [problems] : problems;
    super(list.map(describeProblem).join('\n'));
    this.problems = list;
  }
}

/** The input was sound but the render could not be finished. The command exits with 1. */
export class RenderError extends Error {
  /** Tells the two kinds of error apart where `instanceof` cannot, such as in a log. */
  override readonly name = 'RenderError';
}

export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
