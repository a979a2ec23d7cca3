import { left, map } from 'fp-ts/lib/TaskEither.js';
import type { CheckedTask } from '../../domain/checked.js';
import type { FileSource } from '../../domain/files.js';
import { gltf } from '../../formats/scenes/gltf/gltf.js';
import type { ImportedScene, Importer, SceneFile } from '../../formats/scenes/importer.js';
import { IMPORTERS } from '../../formats/scenes/importers.js';
import { native } from '../../formats/scenes/native.js';
import { decodeText } from '../../formats/text.js';

/** A scene in the native format, not yet checked, with the means to reach its files. */
export interface WrittenScene extends ImportedScene {
  /** The file that names are relative to. */
  readonly path: string;
  readonly files: FileSource;
  /** Whether an importer has made it from another format. */
  readonly isForeign?: boolean;
}

/** How much of a file the importers see when asked whether it is theirs. */
export const SNIFFED_BYTES = 2 ** 20;

export function importerOf(start: Uint8Array): Importer | undefined {
  const text = decodeText(start);
  return IMPORTERS.find((importer) => importer.recognizes(text, start));
}

function whyUnknown(text: string): string {
  if (text === '') return 'is empty';
  if (/^\s*```/.test(text)) return 'begins with a Markdown fence; remove the lines that start with ```';
  return `is no scene or model of a known format (${[...new Set(IMPORTERS.map(({ name }) => name))].join(', ')})`;
}

/** Has a file read by the importer that recognizes its `start`. */
export function importScene(file: SceneFile, start: Uint8Array): CheckedTask<WrittenScene> {
  const { path, files } = file;
  const importer = importerOf(start);
  if (importer === undefined) return left([{ file: path, message: whyUnknown(decodeText(start)) }]);
  const withSource = (imported: ImportedScene): WrittenScene => ({
    ...imported,
    placeOf: (field) => ({ file: path, ...imported.placeOf?.(field) }),
    path,
    files,
    isForeign: importer !== native,
    up: imported.up ?? (importer === gltf ? 'y' : undefined),
  });
  return map(withSource)(importer.read(file));
}
