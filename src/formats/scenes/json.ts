import jsonc from 'jsonc-parser';
import { InputError, type Place, type Warn } from '../../domain/errors.js';
import { LIMITS } from '../../domain/limits.js';
import { positionsIn } from '../text.js';

export interface JsonDocument {
  readonly value: unknown;
  /** Where the value at a path such as `['shapes', '2']` is written; failing that, the nearest one around it. */
  placeOf(path: readonly (string | number)[]): Place;
}

const CAUSES: Readonly<Record<string, string>> = {
  InvalidSymbol: 'this is not JSON; strings and keys need double quotes',
  InvalidNumberFormat: 'this is not a number',
  PropertyNameExpected: 'expected a key in double quotes',
  ValueExpected: 'expected a value',
  ColonExpected: 'expected ":"',
  CommaExpected: 'expected ","',
  CloseBraceExpected: 'expected "}"',
  CloseBracketExpected: 'expected "]"',
  EndOfFileExpected: 'expected the end of the file',
  UnexpectedEndOfComment: 'this comment never ends',
  UnexpectedEndOfString: 'this string never ends',
  UnexpectedEndOfNumber: 'this number is not complete',
  InvalidUnicode: 'expected four hexadecimal digits after \\u',
  InvalidEscapeCharacter: 'a backslash in a string must be doubled, or be a "/" in a path',
  InvalidCharacter: 'a control character in a string must be escaped',
};

/** What other languages write, and JSON has no word for. */
function mistakeAt(text: string, offset: number): string | undefined {
  const start = text.slice(offset, offset + 10);
  const [endless] = /^[-+]?(nan|inf(inity)?)\b/i.exec(start) ?? [];
  if (endless) return `expected a finite number, found ${endless}`;
  return /^(True|False|None)\b/.test(start) ? 'JSON spells these true, false and null' : undefined;
}

type Container = Record<string, unknown> | unknown[];

/**
 * JSON with comments and trailing commas, from the text that `decodeText` gives. `warn` hears of keys given twice,
 * of which the last counts. Throws an `InputError` at the first fault: the later ones mostly follow from it.
 */
export function parseJson(text: string, file: string, warn?: Warn): JsonDocument {
  let positions: ReturnType<typeof positionsIn> | undefined;
  const at = (offset: number): Place => {
    positions ??= positionsIn(text);
    return { file, ...positions(offset) };
  };
  const root: unknown[] = [];
  const open: Container[] = [root];
  const offsets = new Map<unknown, Map<string, number> | number[]>([[root, []]]);
  let key = '';

  function add(value: unknown, offset: number): void {
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) {
      parent.push(value);
      (offsets.get(parent) as number[]).push(offset);
    } else if (key !== '__proto__') {
      parent[key] = value;
    } else {
      // Plain assignment would give this key its special meaning.
      Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
    }
  }
  function begin(container: Container, offset: number): void {
    if (open.length > LIMITS.nesting) {
      throw new InputError({ ...at(offset), message: `brackets are nested more than ${LIMITS.nesting} deep` });
    }
    add(container, offset);
    offsets.set(container, Array.isArray(container) ? [] : new Map());
    open.push(container);
  }
  const visitor: jsonc.JSONVisitor = {
    onObjectBegin: (offset) => begin({}, offset),
    onArrayBegin: (offset) => begin([], offset),
    onObjectEnd: () => void open.pop(),
    onArrayEnd: () => void open.pop(),
    onLiteralValue: add,
    onObjectProperty(name, offset) {
      const keys = offsets.get(open[open.length - 1]) as Map<string, number>;
      if (keys.has(name)) warn?.({ ...at(offset), message: `"${name}" is given twice; the last one counts` });
      keys.set(name, offset);
      key = name;
    },
    onError(code, offset) {
      const cause = mistakeAt(text, offset) ?? CAUSES[jsonc.printParseErrorCode(code)] ?? 'this is not JSON';
      throw new InputError({ ...at(offset), message: offset < text.length ? cause : `ends too early: ${cause}` });
    },
  };
  jsonc.visit(text, visitor, { allowTrailingComma: true });

  function placeOf(path: readonly (string | number)[]): Place {
    let value: unknown = root;
    let offset = 0;
    for (const step of [0, ...path]) {
      const known = offsets.get(value);
      const found = Array.isArray(known) ? known[Number(step)] : known?.get(String(step));
      if (found === undefined) break;
      offset = found;
      value = (value as Record<string, unknown>)[step];
    }
    return at(offset);
  }
  return { value: root[0], placeOf };
}

const TOKEN = /"((?:[^"\\\n]|\\.){0,256})"\s*(:)?|"[^\n]*?"|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|[{}[\]]/g;

/** Each importer of JSON asks about the same text in turn, and a megabyte takes 15 ms to scan. */
let latest: { readonly text: string; readonly keys?: readonly string[] } | undefined;

/** The keys of the outermost object, even of a text that is cut off or broken; undefined if it is no object. */
export function topLevelKeys(text: string): readonly string[] | undefined {
  if (latest?.text !== text) latest = { text, keys: scanKeys(text) };
  return latest.keys;
}

function scanKeys(text: string): readonly string[] | undefined {
  const scanner = jsonc.createScanner(text, true);
  scanner.scan();
  if (text[scanner.getTokenOffset()] !== '{') return undefined;
  const keys: string[] = [];
  let depth = 0;
  for (const [token, name, colon] of text.matchAll(TOKEN)) {
    if (token === '{' || token === '[') depth++;
    else if (token === '}' || token === ']') depth--;
    else if (colon && depth === 1) keys.push(name);
  }
  return keys;
}
