import { isAbsolute } from 'node:path';
import { right } from 'fp-ts/lib/Either.js';
import { mapLeft } from 'fp-ts/lib/TaskEither.js';
import type { Mesh } from '../../domain/assets.js';
import { type CheckedTask, failure } from '../../domain/checked.js';
import { type PlaceOf, problemAt } from '../../domain/codec/decode.js';
import type { Path } from '../../domain/codec/walk.js';
import type { Problem, Warn } from '../../domain/errors.js';
import type { FileSource } from '../../domain/files.js';
import type { LoadCache } from '../../domain/load-cache.js';
import { isUrl } from '../../formats/files/store.js';
import type { WrittenScene } from './import-scene.js';

export interface Located {
  readonly path: string;
  readonly files: FileSource;
}

/** What a load is given by whoever runs it. */
export interface LoadContext {
  /** The caller's files. A scene in a bundle reaches only those of them that the caller's options name. */
  readonly files: FileSource;
  readonly warn: Warn;
  /** What the load before this one has read. */
  readonly cache: LoadCache;
}

/** Finds what the names in one scene mean, and places the problems of reading them. */
export class AssetFinder {
  /** Files that another file holds or has found, under the names that the scene now has for them. */
  readonly known: Map<string, Mesh | Uint8Array | Located>;
  readonly placeOf?: PlaceOf;

  /** `callersNames` are the files that the caller's options have brought into the scene. */
  constructor(
    private readonly source: WrittenScene,
    readonly context: LoadContext,
    private readonly callersNames: ReadonlySet<string> = new Set(),
  ) {
    this.known = new Map(source.embedded);
    this.placeOf = source.placeOf;
  }

  find(name: string): CheckedTask<Mesh | Uint8Array | Located> {
    return async () => {
      const known = this.known.get(name);
      if (known) return right(known);
      const isCallers = this.callersNames.has(name) && isAbsolute(name);
      const { files } = isCallers ? this.context : this.source;
      const path = await files.locate(name, isCallers ? '' : this.source.path);
      if (path !== undefined) return right({ path, files });
      if (isCallers) return failure({ file: name, message: 'there is no such file' });
      return failure({
        message: isUrl(name) ? `"${name}" is a URL; download it first` : `cannot find the file "${name}"`,
      });
    };
  }

  /** `task`, with those of its problems that name no file put at the scene's field `path`. */
  at<T>(path: Path, task: CheckedTask<T>): CheckedTask<T> {
    const placed = (each: Problem): Problem => (each.file ? each : problemAt(path, each.message, this.placeOf));
    return mapLeft((problems: readonly Problem[]) => problems.map(placed))(task);
  }
}
