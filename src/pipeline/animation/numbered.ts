import { withSuffix } from '../settings/pictures.js';

const PLACEHOLDER = /%(\d{0,2})d/g;

export const isPattern = (name: string): boolean => name.search(PLACEHOLDER) >= 0;

/** `%d` or `%04d` becomes the frame's number. A name without either gets the number before its extension. */
export function numbered(name: string, index: number): string {
  const pattern = isPattern(name) ? name : withSuffix(name, '-%04d');
  return pattern.replace(PLACEHOLDER, (_, digits: string) => String(index).padStart(Number(digits), '0'));
}
