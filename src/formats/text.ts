import { isUtf8 } from 'node:buffer';
import { legacyHookDecode } from '@exodus/bytes/encoding-lite.js';
import type { FileSource } from '../domain/files.js';

/** Text in UTF-8, Windows-1252 or whatever its byte-order mark says, without the mark and with every line ending in `\n`. */
export function decodeText(bytes: Uint8Array): string {
  return legacyHookDecode(bytes, isUtf8(bytes) ? 'utf-8' : 'windows-1252').replace(/\r\n?/g, '\n');
}

/** Parsing a scene's text takes about this many times as long as reading binary data. */
const TEXT_COST = 16;

export async function readText(files: FileSource, path: string): Promise<string> {
  const bytes = await files.read(path);
  files.reserve(TEXT_COST * bytes.length);
  return decodeText(bytes);
}

/** A function from an offset in `text` to its line and column, both counted from 1. */
export function positionsIn(text: string): (offset: number) => { line: number; column: number } {
  const starts = [0];
  for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1)) starts.push(end + 1);
  return (offset) => {
    let low = 0;
    let high = starts.length;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle;
    }
    return { line: low + 1, column: offset - starts[low] + 1 };
  };
}
