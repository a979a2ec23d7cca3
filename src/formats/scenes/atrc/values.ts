import { resolve } from 'node:path';
import type { Codec } from '../../../domain/codec/codec.js';
import { numberIn, real, text, tuple } from '../../../domain/codec/leaves.js';
import type { Reserve } from '../../../domain/files.js';
import type { Vec2 } from '../../../domain/matrix.js';
import type { Models } from '../models.js';
import type { Dialect, Section } from '../section.js';

/** What all the readers of one Atrc file share. */
export interface Context {
  readonly models: Models;
  /** Images that the importer makes, encoded. */
  readonly images: Map<string, Uint8Array>;
  readonly reserve: Reserve;
}

const isDisabled = (name: unknown): boolean => typeof name === 'string' && name.endsWith('//');

/** Atrc holds every scalar as text, so numbers may be quoted. */
function unquote(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(unquote);
  return typeof value === 'string' && value.trim() !== '' && !Number.isNaN(Number(value)) ? Number(value) : value;
}

export const ATRC_DIALECT: Dialect = {
  // A list of one number stands for that number along every axis.
  respell: (value) => unquote(Array.isArray(value) && value.length === 1 ? value[0] : value),
  isComment: isDisabled,
};

/** The entries of a list, without those that are switched off by a `type` that ends in `//`. */
export function enabled(section: Section, key: string): Section[] {
  return section.children(key).filter((entry) => (isDisabled(entry.raw('type')) ? entry.abandon() : true));
}

export function readFlag(section: Section, key: string, fallback = false): boolean {
  const word = String(section.raw(key) ?? fallback);
  if (!/^(true|false|0|1)$/.test(word)) section.fail(key, 'expected true, false, 0 or 1');
  return word === 'true' || word === '1';
}

export function readPair(section: Section, key: string, item: Codec<number> = real): Vec2 {
  const written = section.raw(key);
  if (Array.isArray(written) && written.length !== 1) return section.required(key, tuple<Vec2>(2, item), [1, 1]);
  const both = section.required(key, item, 1);
  return [both, both];
}

export const probability = numberIn({ above: 0, max: 1 });

/** A name with its directory variables filled in. Relative names are taken from the scene's folder. */
export function expandPath(name: string): string {
  return name
    .replace(/^\$\{scene-directory\}[\\/]*/, '')
    .replace(/^\$\{working-directory\}[\\/]*(.*)/, (_, rest: string) => resolve(rest));
}

export const readPath = (section: Section, key: string): string => expandPath(section.required(key, text, ''));

/** How the owner of a texture reads it. */
export interface Use {
  /** One number is needed: the red channel. */
  readonly scalar?: boolean;
  /** The value is raised to this power. */
  readonly power?: number;
  /** The native v runs against Atrc's, as it does on the sky. */
  readonly upsideDown?: boolean;
}
