import { readdirSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { foldedName } from '../formats/files/store.js';
import { withSuffix } from '../pipeline/pictures.js';

/** It counts only in the file's own name: in a folder's, as in `my%20dir`, a percent sign is a letter like any other. */
const PLACEHOLDER = /%(0\d{0,2})?d/g;

export const isPattern = (name: string): boolean => basename(name).search(PLACEHOLDER) >= 0;

const patternOf = (name: string): string => (isPattern(name) ? name : withSuffix(name, '-%04d'));

/** `%d` or `%04d` becomes the frame's number. A name without either gets the number before its extension. */
export function numbered(name: string, index: number): string {
  const pattern = patternOf(name);
  const at = pattern.lastIndexOf(basename(pattern));
  const fill = (_: string, digits = '0'): string => String(index).padStart(Number(digits), '0');
  return pattern.slice(0, at) + pattern.slice(at).replace(PLACEHOLDER, fill);
}

/** The frames to which `name` gives one of these file names, in any letter case. */
export function indicesAmong(name: string, names: readonly string[]): number[] {
  const start = basename(patternOf(name)).search(PLACEHOLDER);
  return names.flatMap((other) => {
    const [digits = ''] = /^\d{1,15}/.exec(other.slice(start)) ?? [];
    // The pattern may go on with digits of its own.
    const candidates = new Set([...digits].map((_, last) => Number(digits.slice(0, last + 1))));
    return [...candidates].filter((index) => foldedName(basename(numbered(name, index))) === foldedName(other));
  });
}

/** The frames that have a file of this name, in order. */
export function indicesOnDisk(name: string): number[] {
  try {
    return indicesAmong(name, readdirSync(dirname(name))).sort((a, b) => a - b);
  } catch {
    return [];
  }
}
