import { isAbsolute } from 'node:path';
import type { Mesh } from '../../domain/assets.js';
import { type PlaceOf, problemAt } from '../../domain/codec/decode.js';
import type { Path } from '../../domain/codec/walk.js';
import { InputError, type Problem, type Warn } from '../../domain/errors.js';
import type { FileSource } from '../../domain/files.js';
import type { LoadCache } from '../../domain/load-cache.js';
import { isUrl } from '../../formats/files/store.js';
import type { OpenScene } from './open-scene.js';

export interface Located {
  readonly path: string;
  readonly files: FileSource;
}

/** The files that the caller named, which are the caller's to choose even if the scene is confined to a bundle. */
export interface Outside {
  readonly files: FileSource;
  readonly names: ReadonlySet<string>;
}

/** One load of a scene's assets: how their names are found, and the faults met so far. */
export class Loading {
  private readonly problems = new Map<string, Problem>();
  /** Files that another file holds or has found, under the names that the scene now has for them. */
  readonly known: Map<string, Mesh | Uint8Array | Located>;

  constructor(
    private readonly source: OpenScene,
    private readonly outside: Outside,
    readonly warn: Warn,
    readonly cache: LoadCache,
  ) {
    this.known = new Map(source.embedded);
  }

  get placeOf(): PlaceOf | undefined {
    return this.source.placeOf;
  }

  async find(name: string): Promise<Mesh | Uint8Array | Located> {
    const known = this.known.get(name);
    if (known) return known;
    const isCallers = this.outside.names.has(name) && isAbsolute(name);
    const files = isCallers ? this.outside.files : this.source.files;
    const path = await files.locate(name, isCallers ? '' : this.source.path);
    if (path !== undefined) return { path, files };
    const message = isUrl(name) ? `"${name}" is a URL; download it first` : `cannot find the file "${name}"`;
    throw new InputError({ message, ...(isCallers && { file: name, message: 'there is no such file' }) });
  }

  /** What `load` gives, or nothing if the input is at fault. A fault that names no file is put at `path`. */
  async attempt<T>(path: Path, load: () => Promise<T>): Promise<T | undefined> {
    try {
      return await load();
    } catch (thrown) {
      if (!(thrown instanceof InputError)) throw thrown;
      this.note(thrown.problems.map((each) => (each.file ? each : problemAt(path, each.message, this.placeOf))));
      return undefined;
    }
  }

  note(problems: readonly Problem[]): void {
    for (const problem of problems) this.problems.set(JSON.stringify(problem), problem);
  }

  throwIfFaulty(): void {
    if (this.problems.size > 0) throw new InputError([...this.problems.values()]);
  }
}
