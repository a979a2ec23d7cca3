import { isLeft } from 'fp-ts/lib/Either.js';
import { type Codec, isRecord, show } from '../../domain/codec/codec.js';
import { oneOf } from '../../domain/codec/leaves.js';
import { didYouMean } from '../../domain/codec/nearest.js';
import { fieldOf } from '../../domain/codec/walk.js';
import type { Place } from '../../domain/errors.js';
import type { Diagnostics } from './diagnostics.js';
import type { JsonDocument } from './json.js';

type Path = readonly (string | number)[];

/** How one format bends JSON. */
export interface Dialect {
  /** Another spelling of a value that a codec refused, such as 2 for "2". */
  readonly respell?: (value: unknown) => unknown;
  /** Keys that are meant to go unread. */
  readonly isComment?: (key: string) => boolean;
}

interface Reading extends Dialect {
  readonly document: JsonDocument;
  readonly diagnostics: Diagnostics;
  readonly opened: Section[];
}

/**
 * One object of a foreign JSON scene, read key by key. A fault goes to the diagnostics and the reading goes on with a
 * stand-in; keys that nobody asked for are reported at the end.
 */
export class Section {
  private readonly asked = new Set<string>();

  private constructor(
    private readonly reading: Reading,
    private readonly path: Path,
    /** Undefined once the object as a whole has been reported: its keys then raise no further complaints. */
    private fields: Readonly<Record<string, unknown>> | undefined,
  ) {
    reading.opened.push(this);
  }

  static root(document: JsonDocument, diagnostics: Diagnostics, dialect: Dialect = {}): Section {
    return Section.open({ ...dialect, document, diagnostics, opened: [] }, [], document.value);
  }

  private static open(reading: Reading, path: Path, value: unknown): Section {
    const section = new Section(reading, path, isRecord(value) ? value : undefined);
    if (!isRecord(value) && value !== undefined) {
      reading.diagnostics.fail(section.place(), `expected an object, found ${show(value)}`);
    }
    return section;
  }

  place(key?: string): Place {
    const path = key === undefined ? this.path : [...this.path, key];
    return { ...this.reading.document.placeOf(path), field: fieldOf(path.map(String)) || undefined };
  }

  fail(key: string | undefined, message: string): undefined {
    return this.fields && this.reading.diagnostics.fail(this.place(key), message);
  }

  warn(key: string | undefined, message: string): void {
    this.reading.diagnostics.warn(this.place(key), message);
  }

  trace<T extends object>(part: T, key?: string): T {
    return this.reading.diagnostics.trace(this.place(key), part);
  }

  /** The value as it is written. A null counts as left out. */
  raw(key: string): unknown {
    this.asked.add(key);
    return this.fields && Object.hasOwn(this.fields, key) ? (this.fields[key] ?? undefined) : undefined;
  }

  has(key: string): boolean {
    return this.raw(key) !== undefined;
  }

  /** Accepts keys that cannot change the picture. */
  ignore(...keys: readonly string[]): void {
    for (const key of keys) this.asked.add(key);
  }

  /** Stops reading this object, and all complaints about it. */
  abandon(): undefined {
    this.fields = undefined;
    return undefined;
  }

  optional<A, W>(key: string, codec: Codec<A, W>): A | undefined {
    const value = this.raw(key);
    if (value === undefined) return undefined;
    const asWritten = codec.decode(value);
    const result = isLeft(asWritten) && this.reading.respell ? codec.decode(this.reading.respell(value)) : asWritten;
    return isLeft(result) ? this.fail(key, result.left[0].message ?? `expected ${codec.name}`) : result.right;
  }

  /** `standIn` only lets the reading go on after a fault; it never reaches a render. */
  required<A, W>(key: string, codec: Codec<A, W>, standIn: A): A {
    if (!this.has(key)) this.fail(key, `is missing; expected ${codec.name}`);
    return this.optional(key, codec) ?? standIn;
  }

  /** The first of `keys` that is given. It is a fault if none is. */
  firstOf<const K extends string>(...keys: readonly K[]): K | undefined {
    const [given] = keys.filter((key) => this.has(key));
    return given ?? this.fail(undefined, `needs ${keys.map((key) => `"${key}"`).join(' or ')}`);
  }

  /** The entry of `table` that the value at `key` names. */
  choose<T>(key: string, table: Readonly<Record<string, T>>): T | undefined {
    const name = this.required(key, oneOf(...Object.keys(table)), '');
    return name === '' ? this.abandon() : table[name];
  }

  child(key: string): Section {
    if (!this.has(key)) this.fail(key, 'is missing; expected an object');
    return Section.open(this.reading, [...this.path, key], this.raw(key));
  }

  /** What `read` makes of an object that may be left out. */
  within<T>(key: string, read: (section: Section) => T): T | undefined {
    return this.has(key) ? read(this.child(key)) : undefined;
  }

  /** A list of objects, empty if it is left out. One object stands for a list of one. */
  children(key: string): Section[] {
    const value = this.raw(key) ?? [];
    if (!Array.isArray(value)) return [this.child(key)];
    return value.map((entry, index) => Section.open(this.reading, [...this.path, key, index], entry));
  }

  /** What `read` makes of each entry of a list that holds values of any kind. It is given the list and an index. */
  each<T>(key: string, read: (list: Section, index: string) => T): T[] {
    const entries = { ...(this.raw(key) as object) };
    const list = Section.open(this.reading, [...this.path, key], entries);
    return Object.keys(entries).map((index) => read(list, index));
  }

  /** Warns of every key in the document that was never asked for. */
  reportUnused(): void {
    for (const section of this.reading.opened) {
      for (const key of Object.keys(section.fields ?? {})) {
        if (section.asked.has(key) || this.reading.isComment?.(key)) continue;
        section.warn(key, `"${key}" means nothing here and is ignored${didYouMean(key, [...section.asked])}`);
      }
    }
  }
}
