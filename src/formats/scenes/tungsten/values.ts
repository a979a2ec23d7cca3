import { real, triple } from '../../../domain/codec/leaves.js';
import type { Section } from '../section.js';

/** Any vector may be written as one number. */
export const vector = triple(real);

/** The row of `table` that an object's `type` names. */
export function byType<T>(entry: Section, table: Readonly<Record<string, T>>, fallback?: string): T | undefined {
  entry.ignore('name');
  return fallback !== undefined && !entry.has('type') ? table[fallback] : entry.choose('type', table);
}

/** A row of such a table for a type that has no native counterpart. */
export function unsupported<T>(standIn: string, made: T): (entry: Section) => T {
  return (entry) => {
    entry.warn('type', `"${entry.raw('type')}" is not supported; ${standIn}`);
    entry.abandon();
    return made;
  };
}
