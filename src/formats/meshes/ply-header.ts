import type { TextScanner } from './text-scanner.js';

export interface PlyType {
  readonly bytes: number;
  readonly kind: 'signed' | 'unsigned' | 'float';
}

export interface PlyProperty {
  readonly name: string;
  readonly type: PlyType;
  /** The type of a list's length; undefined for a single value. */
  readonly lengthType?: PlyType;
}

export interface PlyElement {
  readonly name: string;
  readonly count: number;
  readonly properties: PlyProperty[];
}

const ENCODINGS = ['ascii', 'binary_little_endian', 'binary_big_endian'] as const;

export interface PlyHeader {
  readonly encoding: (typeof ENCODINGS)[number];
  readonly elements: readonly PlyElement[];
  readonly comments: readonly string[];
}

/** Comments of ours, each followed by JSON, that carry what PLY has no place for. */
export const ORIGIN_COMMENT = 'lumenflow origin ';
export const SLOT_COMMENT = 'lumenflow slot ';

const TYPES = new Map<string, PlyType>(
  (
    [
      ['char', 'int8', 1, 'signed'],
      ['uchar', 'uint8', 1, 'unsigned'],
      ['short', 'int16', 2, 'signed'],
      ['ushort', 'uint16', 2, 'unsigned'],
      ['int', 'int32', 4, 'signed'],
      ['uint', 'uint32', 4, 'unsigned'],
      ['long', 'int64', 8, 'signed'],
      ['ulong', 'uint64', 8, 'unsigned'],
      ['float', 'float32', 4, 'float'],
      ['double', 'float64', 8, 'float'],
    ] as const
  ).flatMap(([name, alias, bytes, kind]) => [name, alias].map((key) => [key, { bytes, kind }] as const)),
);

function readProperty(text: TextScanner): PlyProperty {
  const typeOf = (word: string): PlyType =>
    TYPES.get(word.toLowerCase()) ??
    text.fail(`unknown type ${JSON.stringify(word)}; choose from ${[...TYPES.keys()].join(', ')}`);
  const first = text.word();
  const lengthType = first === 'list' ? typeOf(text.word()) : undefined;
  const type = typeOf(lengthType ? text.word() : first);
  return { lengthType, type, name: text.word().toLowerCase() };
}

function readElement(text: TextScanner): PlyElement {
  const name = text.word().toLowerCase();
  const count = text.number();
  if (!Number.isInteger(count) || count < 0) text.fail(`the count of "${name}" must be a whole number from 0`);
  return { name, count, properties: [] };
}

/** Reads up to the word `end_header`, and leaves the line ending after it. */
export function readPlyHeader(text: TextScanner): PlyHeader {
  let encoding: PlyHeader['encoding'] | undefined;
  const elements: PlyElement[] = [];
  const comments: string[] = [];
  for (; text.findWord(); text.nextLine()) {
    const keyword = text.word().toLowerCase();
    if (keyword === 'end_header') {
      return { encoding: encoding ?? text.fail('the header has no "format" line'), elements, comments };
    }
    if (keyword === 'format') {
      const word = text.word().toLowerCase();
      encoding = ENCODINGS.find((name) => name === word) ?? text.fail(`the format must be ${ENCODINGS.join(' or ')}`);
    } else if (keyword === 'element') elements.push(readElement(text));
    else if (keyword === 'property') {
      (elements.at(-1) ?? text.fail('a property comes before any element')).properties.push(readProperty(text));
    } else if (keyword === 'comment') comments.push(text.rest());
    // Any other line is a remark: exporters do write them without "comment".
  }
  return text.fail('the header has no "end_header"; the file is cut off', text.line - 1);
}
