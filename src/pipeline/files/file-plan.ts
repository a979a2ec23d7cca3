import { basename, resolve } from 'node:path';
import type { LoadedScene } from '../../domain/assets.js';
import { InputError } from '../../domain/errors.js';
import { foldedName } from '../../formats/files/store.js';
import { inodeOf, targetOf } from '../../formats/files/target.js';

/** Why a command touches a file. Two outputs have two such objects, even if their roles read the same. */
export interface Use {
  /** As a message says it: "the checkpoint". */
  readonly role: string;
}

interface Entry {
  readonly file: string;
  readonly use: Use;
  /** A `missing` file is one that the scene names, but that is not there. */
  readonly access: 'read' | 'written' | 'missing';
}

const INPUT: Use = { role: 'an input' };
const MISSING: Use = { role: 'a file that the scene looks for' };

/**
 * Two names mean one file if they share a key. Letter case is ignored on every system, since scenes find their files
 * in any case and folders move between systems. A stream has no key, because writing to it replaces nothing.
 */
function keysOf(file: string): string[] {
  try {
    const { path, stats, isStream } = targetOf(file);
    return isStream ? [] : [foldedName(path), ...(stats?.ino ? [inodeOf(stats)] : [])];
  } catch {
    // The error is reported when the path is opened.
    return [];
  }
}

function clash(output: Entry, other: Entry): InputError {
  const alias = resolve(other.file) === resolve(output.file) ? '' : `, as ${other.file}`;
  const message = `is ${other.use.role} already${alias}; choose another file for ${output.use.role}`;
  return new InputError({ file: output.file, message });
}

/** Every file that one command reads or writes. No output may replace an input or another output. */
export class FilePlan {
  private readonly entries = new Map<string, Entry>();
  private readonly inputs = new Set<string>();

  constructor(loaded?: LoadedScene) {
    if (loaded) this.readsScene(loaded);
  }

  reads(file: string, use: Use = INPUT): void {
    if (this.inputs.has(file)) return;
    const entry: Entry = { file, use, access: 'read' };
    const other = this.entryOf(file);
    if (other?.access === 'written') throw clash(other, entry);
    if (other?.access !== 'read') this.add(entry);
    this.inputs.add(file);
  }

  /** The scene's own file, if it has one, and all that loading it looked at. */
  readsScene({ file: own, sources }: LoadedScene): void {
    if (own !== undefined) this.reads(own, { role: 'the scene' });
    for (const [file, exists] of sources ?? []) {
      if (exists) this.reads(file);
      else if (!this.entryOf(file)) this.add({ file, use: MISSING, access: 'missing' });
    }
  }

  /** Repeating it, with the same `use`, changes nothing. */
  writes(file: string, use: Use): void {
    const entry: Entry = { file, use, access: 'written' };
    const other = this.entryOf(file);
    if (other && other.access !== 'missing' && !(other.use === use && other.file === file)) throw clash(entry, other);
    this.add(entry);
  }

  /** Forgets an output that is finished, which a later frame's scene may then read. */
  finished(file: string): void {
    for (const key of keysOf(file)) if (this.entries.get(key)?.access === 'written') this.entries.delete(key);
  }

  /** What the file is to this command, if anything. */
  roleOf(file: string): string | undefined {
    return this.entryOf(file)?.use.role;
  }

  /** The names of all the files, without their folders. */
  names(): string[] {
    return [...this.entries.values()].map(({ file }) => basename(file));
  }

  private entryOf(file: string): Entry | undefined {
    for (const key of keysOf(file)) {
      const entry = this.entries.get(key);
      // The number of a file that has been replaced since may have passed to another.
      if (entry && keysOf(entry.file).includes(key)) return entry;
    }
    return undefined;
  }

  private add(entry: Entry): void {
    for (const key of keysOf(entry.file)) this.entries.set(key, entry);
  }
}
