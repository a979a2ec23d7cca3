import type { Codec } from '../../../domain/codec/codec.js';
import { real } from '../../../domain/codec/leaves.js';
import type { Place } from '../../../domain/errors.js';
import type { Vec3 } from '../../../domain/matrix.js';
import type { Diagnostics } from '../diagnostics.js';

/** The words of the CS184 course, in which all public scenes are written, and those that replaced them. */
const COURSE_WORDS: ReadonlyMap<string, string> = new Map([
  ['ambient', 'Ka'],
  ['diffuse', 'Kd'],
  ['specular', 'Ks'],
  ['emission', 'Ke'],
  ['shininess', 'Ns'],
  ['vertex', 'v'],
  ['tri', 'f'],
  ['maxverts', 'VertexCount'],
  ...['maxvertnorms', 'vertexnormal', 'trinormal'].map((word) => [word, word] as const),
]);

const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** One line: a command and its arguments, which are taken in order. A fault goes to the diagnostics, once a line. */
export class Statement {
  readonly command: string;
  readonly isCourseWord: boolean;
  private taken = 0;
  private failed = false;

  constructor(
    private readonly written: string,
    private readonly words: readonly string[],
    readonly place: Place,
    private readonly diagnostics: Diagnostics,
  ) {
    this.command = COURSE_WORDS.get(written) ?? written;
    this.isCourseWord = COURSE_WORDS.has(written);
  }

  fail(message: string): undefined {
    if (!this.failed) this.diagnostics.fail(this.place, `${this.written}: ${message}`);
    this.failed = true;
    return undefined;
  }

  /** `what` names the argument in a message. After a fault, 1 stands in. */
  number(what: string, codec: Codec<number> = real): number {
    const word = this.words[this.taken++];
    if (word === undefined) return this.fail(`the line ends before the ${what}`) ?? 1;
    if (DECIMAL.test(word) && codec.is(Number(word))) return Number(word);
    return this.fail(`expected ${codec.name} for the ${what}, found "${word.slice(0, 40)}"`) ?? 1;
  }

  triple(what: string, codec: Codec<number> = real): Vec3 {
    return [this.number(what, codec), this.number(what, codec), this.number(what, codec)];
  }

  rest(): readonly string[] {
    const words = this.words.slice(this.taken);
    this.taken = this.words.length;
    return words;
  }

  /** The rest of the line. */
  name(): string {
    return this.rest().join(' ') || (this.fail('needs a name') ?? '');
  }

  warn(message: string): void {
    this.diagnostics.warn(this.place, message);
  }

  /** Warns of arguments that nobody took. */
  finish(): void {
    if (this.taken < this.words.length) this.warn(`${this.written} takes ${this.taken} values; the rest are ignored`);
  }
}

export function parseStatements(text: string, file: string, diagnostics: Diagnostics): Statement[] {
  return text.split('\n').flatMap((line, index) => {
    const [command, ...words] = line
      .replace(/(^|\s)#.*/, '')
      .trim()
      .split(/\s+/);
    return command === '' ? [] : [new Statement(command, words, { file, line: index + 1 }, diagnostics)];
  });
}

/** What each command does with its line. */
export type Commands = Readonly<Record<string, (line: Statement) => unknown>>;

export function direction(line: Statement, what: string): Vec3 {
  const vector = line.triple(what);
  return vector.some(Boolean) ? vector : (line.fail(`the ${what} must not be 0 0 0`) ?? [1, 1, 1]);
}
